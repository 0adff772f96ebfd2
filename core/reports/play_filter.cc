#include "core/reports/play_filter.h"

#include <fmt/ranges.h>

#include "core/base/isrc.h"
#include "core/base/mark_id.h"
#include "core/store/outline_blocks.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"
#include "proto/track_fields.h"

namespace barkprint::inline reports {

PlayFilter::PlayFilter(const TrackStore& catalog, std::string account,
                       const v1::ListPlaysRequest& request)
    : catalog_(catalog),
      account_(std::move(account)),
      request_(request),
      search_(request.search()) {
  track_ids_.insert(request.track_ids().begin(), request.track_ids().end());
  track_ids_.insert(request.track_id());
  track_ids_.erase("");
  std::ranges::copy_if(track_ids_, std::back_inserter(isrcs_), IsIsrc);
  for (const v1::FieldValue& field : request.fields())
    fields_[FoldName(field.name())].insert(FoldName(field.value()));
  for (const std::string& mark : request.marks()) marks_.insert(MarkIdText(ParseMarkId(mark)));
  filters_tracks_ = !track_ids_.empty() || !fields_.empty() || !search_.empty() ||
                    request.track_type() != v1::TRACK_TYPE_UNSPECIFIED;
}

bool PlayFilter::TakesAir(v1::Segment::Kind kind) const {
  return (request_.kind() == 0 || request_.kind() == kind) && !filters_tracks_ && marks_.empty() &&
         request_.min_coverage() == 0;
}

bool PlayFilter::takes_everything() const {
  return TakesAir(v1::Segment::KIND_UNSPECIFIED) && request_.min_seconds() == 0;
}

bool PlayFilter::TakesPlay(Micros length, double coverage, std::string_view marks) const {
  constexpr double kRounding = 1e-9;
  bool marked = marks_.empty();
  for (size_t at = 0; !marked && at < marks.size(); at += kMarkDigits)
    marked = marks_.contains(marks.substr(at, kMarkDigits));
  return marked && (request_.kind() == 0 || request_.kind() == v1::Segment::KIND_PLAY) &&
         ToSeconds(length) >= request_.min_seconds() &&
         coverage + kRounding >= request_.min_coverage();
}

bool PlayFilter::Takes(const v1::Track& track) const {
  const auto has_field = [&](const auto& wanted) {
    return wanted.second.contains(FoldName(FieldOf(track.fields(), wanted.first)));
  };
  const auto has_isrc = [&](const std::string& isrc) { return HasIsrc(track.isrc(), isrc); };
  return (request_.track_type() == 0 || request_.track_type() == track.type()) &&
         (track_ids_.empty() || track_ids_.contains(Normalized(PlainId(track.id()))) ||
          std::ranges::any_of(isrcs_, has_isrc)) &&
         std::ranges::all_of(fields_, has_field) && search_.Finds(track);
}

// What describes the audio that aired stays.
void PlayFilter::UpdateDetails(v1::Track& aired) {
  const auto [entry, is_new] = latest_.try_emplace(aired.id());
  if (is_new) entry->second = catalog_.Find(aired.id());
  if (!entry->second) return;
  v1::Track latest = entry->second->track;
  latest.clear_rhythm();
  latest.set_duration_seconds(aired.duration_seconds());
  latest.set_audio_sha256(aired.audio_sha256());
  aired = std::move(latest);
}

bool PlayFilter::Confine(v1::Segment& play) {
  if (!ConfineTo(account_, play) || !play.has_track()) return false;
  if (play.tracks().empty()) *play.add_tracks() = play.track();
  if (request_.latest_details()) {
    UpdateDetails(*play.mutable_track());
    for (v1::Track& track : *play.mutable_tracks()) UpdateDetails(track);
  }
  if (play.tracks_size() == 1 || Takes(play.track())) return true;
  const auto chosen =
      std::ranges::find_if(play.tracks(), std::bind_front(&PlayFilter::Takes, this));
  if (chosen != play.tracks().end()) *play.mutable_track() = *chosen;
  return true;
}

std::optional<v1::Segment> PlayFilter::View(v1::Segment segment) {
  const bool fits = segment.has_track()
                        ? TakesPlay(TimesOf(segment).size(), segment.coverage(),
                                    fmt::to_string(fmt::join(segment.marks(), ""))) &&
                              Confine(segment) && Takes(segment.track())
                        : account_.empty() && TakesAir(segment.kind());
  return fits ? std::optional(std::move(segment)) : std::nullopt;
}

std::optional<v1::SegmentChange> PlayFilter::View(v1::SegmentChange change) {
  using Change = v1::SegmentChange;
  std::optional<v1::Segment> before;
  std::optional<v1::Segment> after;
  if (change.type() != Change::TYPE_ADDED)
    before = View(change.has_before() ? change.before() : change.segment());
  if (change.type() != Change::TYPE_RETRACTED) after = View(change.segment());
  if (!before && !after) return std::nullopt;
  change.set_type(!before ? Change::TYPE_ADDED : Change::TYPE_RETRACTED);
  if (before && after) {
    if (change.has_before() && before->revision() == after->revision() &&
        TrackIdsOf(*before) == TrackIdsOf(*after))
      return std::nullopt;
    change.set_type(Change::TYPE_REPLACED);
    if (change.has_before()) *change.mutable_before() = *before;
  } else {
    change.clear_before();
  }
  *change.mutable_segment() = std::move(after ? *after : *before);
  return change;
}

}  // namespace barkprint::inline reports
