#include "core/reports/selection.h"

#include <algorithm>
#include <set>

#include "core/base/isrc.h"
#include "core/base/sha256.h"
#include "core/reports/own_view.h"
#include "core/store/keys.h"
#include "proto/play_tracks.h"

namespace barkprint::inline reports {

namespace {

std::string IdOfStretch(const std::string& station, const TimeRange& times) {
  constexpr size_t kDigits = 20;
  return Sha256::Of(station + SortableNumber(times.first)).substr(0, kDigits);
}

}  // namespace

Selection::Selection(LogView log, const v1::ListPlaysRequest& request)
    : log_(std::move(log)),
      request_(request),
      periods_(request),
      filter_(log_.tracks, log_.account, request),
      starts_of_tracks_(StartsOfTracks()) {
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
}

TimeRange Selection::StartsOfTracks() const {
  if (filter_.track_ids().empty()) return {};
  TimeRange all{kEndOfTime, 0};
  for (const std::string& id : filter_.track_ids()) {
    // The index has an id as it was stored, which only a plain one is sure to be.
    if (IsIsrc(id) || std::ranges::any_of(id, [](char byte) { return (byte & 0x80) != 0; }) ||
        (log_.account.empty() && log_.plays.AnyAccountHasPlaysOf(id)))
      return {};
    const TimeRange starts = log_.plays.StartsOf(StoredId(id, log_.account));
    all = {std::min(all.first, starts.first), std::max(all.end, starts.end)};
  }
  return all;
}

TimeRange Selection::StartsIn(const Station& station, bool reaching_in) const {
  TimeRange starts = station.period;
  if (!reaching_in || starts.first == 0) return starts;
  for (const v1::Segment& segment :
       log_.plays.Overlapping(station.id, {starts.first, starts.first}))
    starts.first = std::min(starts.first, TimesOf(segment).first);
  return starts;
}

// An account's stretches may reach across both ends of `starts`, and are given whole.
void Selection::ScanAsSeen(const Station& station, TimeRange starts, const OutlineVisitor& visit) {
  ThrowIfCancelled(log_.cancelled);
  if (log_.account.empty() || starts.size() == 0)
    return log_.plays.ScanOutlines(station.id, starts, visit);
  Micros first = starts.first;
  if (first > kMicrosPerSecond) {
    for (const v1::Segment& segment :
         log_.plays.Overlapping(station.id, {first - kMicrosPerSecond, first}))
      first = std::min(first, TimesOf(segment).first);
  }
  const OutlineVisitor within = [&](const Outline& outline) {
    return outline.times.first < starts.end &&
           (outline.times.first < starts.first || visit(outline));
  };
  OwnView view(station.period, within);
  log_.plays.ScanOutlines(station.id, {first, station.period.end}, [&](const Outline& outline) {
    const Aired* aired = outline.details == 0 ? nullptr : AiredOf(outline);
    const bool shown = (aired != nullptr && aired->visible) ||
                       outline.kind == v1::Segment::KIND_SILENCE ||
                       outline.kind == v1::Segment::KIND_GAP;
    return shown ? view.Show(outline) : view.Hide(outline.times);
  });
  view.Finish();
}

void Selection::ForEachInPeriod(const Station& station, const OutlineVisitor& visit) {
  ScanAsSeen(station, StartsIn(station, /*reaching_in=*/true), visit);
}

void Selection::ForEach(const Station& station, const OutlineVisitor& visit) {
  Scan(station, {}, visit);
}

void Selection::Scan(const Station& station, const TimeRange& starts, const OutlineVisitor& visit) {
  const TimeRange wanted = StartsIn(station, reaches_in()).Within(starts_of_tracks_).Within(starts);
  const OutlineVisitor fitting = [&](const Outline& outline) {
    return !Fits(station, outline) || visit(outline);
  };
  if (filter_.TakesAir(v1::Segment::KIND_UNIDENTIFIED)) return ScanAsSeen(station, wanted, fitting);
  ThrowIfCancelled(log_.cancelled);
  log_.plays.ScanOutlines(station.id, wanted, [&](const Outline& outline) {
    const bool described = outline.details == 0 && outline.kind >= v1::Segment::KIND_UNKNOWN_MUSIC;
    return (described && !log_.account.empty()) || fitting(outline);
  });
}

bool Selection::Fits(const Station& station, const Outline& outline) {
  const bool in_period = reaches_in() ? outline.times.end > station.period.first
                                      : outline.times.first >= station.period.first;
  if (!in_period || outline.logged < logged_since_) return false;
  if (outline.details == 0) return filter_.TakesAir(outline.kind);
  if (!filter_.TakesPlay(outline.times.size(), outline.coverage, outline.marks)) return false;
  if (!filter_.filters_tracks() && log_.account.empty()) return true;
  const Aired* aired = AiredOf(outline);
  return aired != nullptr && aired->fits;
}

const Selection::Aired* Selection::AiredOf(const Outline& play) {
  if (const auto known = aired_.find(play.details); known != aired_.end()) return &known->second;
  std::optional<v1::Segment> whole = log_.plays.Find(std::string(play.id));
  if (!whole || !whole->has_track()) return nullptr;
  // A play that was corrected just now must not lend its new track to the old one's other plays.
  const uint64_t details = whole->revision() > 1 ? HashOfDetails(*whole) : play.details;
  Aired aired{.visible = filter_.Confine(*whole), .number = static_cast<uint32_t>(aired_.size())};
  aired.fits = aired.visible && filter_.Takes(whole->track());
  if (aired.fits) {
    std::vector<v1::Track>& tracks = tracks_.emplace_back(1, whole->track());
    for (v1::Track& track : *whole->mutable_tracks()) {
      if (track.id() != whole->track().id() && filter_.Takes(track))
        tracks.push_back(std::move(track));
    }
    aired.tracks = &tracks;
    aired.type = tracks.front().type();
  }
  return &aired_.try_emplace(details, aired).first->second;
}

std::map<std::string, Selection::Entry> Selection::Page(const std::string& first, size_t count) {
  TimeRange starts;
  if (ByteReader reader(first); !reader.empty()) starts.first = TakeNumber(reader);
  std::map<std::string, Entry> page;
  // Once the page is full, each further station is read only up to its last entry.
  for (const Station& station : stations_) {
    Scan(station, starts, [&](const Outline& outline) {
      std::string position = SortableNumber(outline.times.first);
      position += outline.id.empty() ? IdOfStretch(station.id, outline.times) : outline.id;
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
  if (segment && segment->has_track() && !filter_.Confine(*segment)) segment.reset();
  return segment;
}

std::optional<v1::Segment> Selection::Read(const Entry& entry) {
  if (!entry.id.empty()) return Read(entry.id);
  v1::Segment stretch;
  stretch.set_id(IdOfStretch(entry.station->id, entry.times));
  stretch.set_revision(1);
  stretch.set_station(entry.station->id);
  stretch.set_kind(entry.kind);
  *stretch.mutable_start_time() = TimestampOf(entry.times.first);
  *stretch.mutable_end_time() = TimestampOf(entry.times.end);
  stretch.set_end_seconds(ToSeconds(entry.times.size()));
  return stretch;
}

}  // namespace barkprint::inline reports
