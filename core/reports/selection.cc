#include "core/reports/selection.h"

#include <algorithm>

#include "core/base/mark_id.h"
#include "core/store/keys.h"
#include "proto/track_fields.h"

namespace barkprint::inline reports {

Selection::Selection(LogView log, const v1::ListPlaysRequest& request)
    : log_(std::move(log)), request_(request), periods_(request), search_(request.search()) {
  std::set<std::string> names(request.stations().begin(), request.stations().end());
  names.insert(request.station());
  names.erase("");
  std::vector<NamedStation> all = log_.stations.All();
  all.insert(all.end(), log_.unlogged.begin(), log_.unlogged.end());
  std::ranges::sort(all, {}, &NamedStation::name);
  for (const NamedStation& station : all) {
    if (names.empty() || names.contains(station.name))
      stations_.push_back({station, periods_.ZoneOf(station), periods_.Of(station)});
  }

  track_ids_.insert(request.track_ids().begin(), request.track_ids().end());
  track_ids_.insert(request.track_id());
  track_ids_.erase("");
  if (!track_ids_.empty()) starts_of_tracks_ = {kEndOfTime, 0};
  for (const std::string& id : track_ids_) {
    // The index has an id as it was stored, which only a plain one is sure to be.
    const bool plain = std::ranges::all_of(id, [](char byte) { return (byte & 0x80) == 0; });
    const TimeRange starts = plain ? log_.plays.StartsOf(id) : TimeRange();
    starts_of_tracks_ = {std::min(starts_of_tracks_.first, starts.first),
                         std::max(starts_of_tracks_.end, starts.end)};
  }
  for (const v1::FieldValue& field : request.fields())
    fields_[FoldName(field.name())].insert(FoldName(field.value()));
  for (const std::string& mark : request.marks()) marks_.insert(MarkIdText(ParseMarkId(mark)));
  filters_tracks_ = !track_ids_.empty() || !fields_.empty() || !search_.empty() ||
                    request.track_type() != v1::TRACK_TYPE_UNSPECIFIED;
}

bool Selection::takes_everything() const {
  return !filters_tracks_ && marks_.empty() && request_.kind() == 0 &&
         request_.min_seconds() == 0 && request_.min_coverage() == 0;
}

TimeRange Selection::StartsIn(const Station& station, bool reaching_in) const {
  TimeRange starts = station.period;
  if (!reaching_in || starts.first == 0) return starts;
  for (const v1::Segment& segment :
       log_.plays.Overlapping(station.id, {starts.first, starts.first}))
    starts.first = std::min(starts.first, TimesOf(segment).first);
  return starts;
}

void Selection::ForEachInPeriod(const Station& station, const OutlineVisitor& visit) const {
  ThrowIfCancelled(log_.cancelled);
  log_.plays.ScanOutlines(station.id, StartsIn(station, /*reaching_in=*/true), visit);
}

void Selection::ForEach(const Station& station, const OutlineVisitor& visit) {
  Scan(station, {}, visit);
}

void Selection::Scan(const Station& station, const TimeRange& starts, const OutlineVisitor& visit) {
  ThrowIfCancelled(log_.cancelled);
  log_.plays.ScanOutlines(
      station.id, StartsIn(station, reaches_in()).Within(starts_of_tracks_).Within(starts),
      [&](const Outline& outline) { return !Fits(station, outline) || visit(outline); });
}

bool Selection::Fits(const Station& station, const Outline& outline) {
  const bool in_period = reaches_in() ? outline.times.end > station.period.first
                                      : outline.times.first >= station.period.first;
  if (!in_period || (request_.kind() != 0 && request_.kind() != outline.kind)) return false;
  if (outline.details == 0)
    return !filters_tracks_ && marks_.empty() && request_.min_coverage() == 0;
  constexpr double kRounding = 1e-9;
  if (ToSeconds(outline.times.size()) < request_.min_seconds() ||
      outline.coverage + kRounding < request_.min_coverage())
    return false;
  bool marked = marks_.empty();
  for (size_t at = 0; !marked && at < outline.marks.size(); at += kMarkDigits)
    marked = marks_.contains(outline.marks.substr(at, kMarkDigits));
  if (!marked || !filters_tracks_) return marked;
  const Aired* aired = AiredOf(outline);
  return aired != nullptr && aired->fits;
}

bool Selection::TrackFits(const v1::Track& track) const {
  const auto has_field = [&](const auto& wanted) {
    return wanted.second.contains(FoldName(FieldOf(track.fields(), wanted.first)));
  };
  return (request_.track_type() == 0 || request_.track_type() == track.type()) &&
         (track_ids_.empty() || track_ids_.contains(Normalized(track.id()))) &&
         std::ranges::all_of(fields_, has_field) && search_.Finds(track);
}

const Selection::Aired* Selection::AiredOf(const Outline& play) {
  if (const auto known = aired_.find(play.details); known != aired_.end()) return &known->second;
  std::optional<v1::Segment> whole = log_.plays.Find(std::string(play.id));
  if (!whole || !whole->has_track()) return nullptr;
  v1::Track& track = tracks_.emplace_back(std::move(*whole->mutable_track()));
  // A play that was corrected just now must not lend its new track to the old one's other plays.
  const uint64_t details = whole->revision() > 1 ? HashOfDetails(track) : play.details;
  UpdateDetails(track);
  const Aired aired{&track, track.type(), TrackFits(track), static_cast<uint32_t>(aired_.size())};
  return &aired_.try_emplace(details, aired).first->second;
}

// What describes the audio that aired stays.
void Selection::UpdateDetails(v1::Track& aired) {
  if (!request_.latest_details()) return;
  const auto [entry, is_new] = latest_.try_emplace(aired.id());
  if (is_new) entry->second = log_.tracks.Find(aired.id());
  if (!entry->second) return;
  v1::Track latest = entry->second->track;
  latest.clear_rhythm();
  latest.set_duration_seconds(aired.duration_seconds());
  latest.set_audio_sha256(aired.audio_sha256());
  aired = std::move(latest);
}

std::map<std::string, Selection::Entry> Selection::Page(const std::string& first, size_t count) {
  TimeRange starts;
  if (ByteReader reader(first); !reader.empty()) starts.first = TakeNumber(reader);
  std::map<std::string, Entry> page;
  // Once the page is full, each further station is read only up to its last entry.
  for (const Station& station : stations_) {
    Scan(station, starts, [&](const Outline& outline) {
      std::string position = SortableNumber(outline.times.first).append(outline.id);
      if (position < first) return true;
      if (page.size() == count) {
        if (position > page.rbegin()->first) return false;
        page.erase(std::prev(page.end()));
      }
      page[std::move(position)] = {
          &station,         std::string(outline.id),   outline.kind, outline.times, outline.details,
          outline.coverage, std::string(outline.marks)};
      return true;
    });
    if (page.size() == count) starts.end = page.rbegin()->second.times.first + 1;
  }
  return page;
}

std::optional<v1::Segment> Selection::Read(std::string_view id) {
  std::optional<v1::Segment> segment = log_.plays.Find(std::string(id));
  if (segment) segment->clear_evidence();
  if (segment && segment->has_track()) UpdateDetails(*segment->mutable_track());
  return segment;
}

}  // namespace barkprint::inline reports
