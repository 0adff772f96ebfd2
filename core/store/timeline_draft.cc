#include "core/store/timeline_draft.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/base/sha256.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"

namespace barkprint::inline store {
namespace {

using v1::Segment;

constexpr Micros kLongestSliver = 250'000;  // What is left of a segment is then an edge's error.
constexpr size_t kIdDigits = 20;

bool IsOtherAir(const Segment& old, const Segment& now) {
  return TimesOf(now).first != TimesOf(old).first || TimesOf(now).end != TimesOf(old).end ||
         now.marks_size() != old.marks_size() || (now.corrected() && now.revision() == 0);
}

bool HaveSeveralAccounts(const Segment& old, const Segment& now) {
  std::set<std::string> accounts;
  for (const Segment* play : {&old, &now}) {
    for (const v1::Track& track : TracksOf(*play)) accounts.insert(track.account());
  }
  return accounts.size() > 1;
}

// Returns whether it has changed.
bool Revise(const Segment& old, Segment& now) {
  const bool other_air = IsOtherAir(old, now);
  const bool revised = other_air || TrackIdsOf(now) != TrackIdsOf(old);
  const bool hidden = revised && !other_air && HaveSeveralAccounts(old, now);
  now.set_revision(old.revision() + static_cast<int>(revised));
  now.set_hidden_revisions(old.hidden_revisions() + static_cast<int>(hidden));
  return revised;
}

}  // namespace

Micros SharedTime(const Segment& a, const Segment& b) {
  return TimesOf(a).Within(TimesOf(b)).size();
}

std::vector<TimeRange> Without(const TimeRange& whole, std::vector<TimeRange> holes) {
  std::ranges::sort(holes, {}, &TimeRange::first);
  holes.push_back({whole.end, whole.end});
  std::vector<TimeRange> parts;
  Micros from = whole.first;
  for (const TimeRange& hole : holes) {
    const TimeRange part = whole.Within({from, hole.first});
    if (part.size() > kLongestSliver || (part.size() > 0 && part.size() == whole.size()))
      parts.push_back(part);
    from = std::max(from, hole.end);
  }
  return parts;
}

void SetTimes(const TimeRange& times, Segment& segment) {
  const Micros origin = TimesOf(segment).first - ToMicros(segment.start_seconds());
  *segment.mutable_start_time() = TimestampOf(times.first);
  *segment.mutable_end_time() = TimestampOf(times.end);
  segment.set_start_seconds(ToSeconds(times.first - origin));
  segment.set_end_seconds(ToSeconds(times.end - origin));
}

Segment FillFor(const Segment& segment, Segment::Kind kind) {
  Segment fill;
  fill.set_station(segment.station());
  fill.set_kind(kind);
  fill.set_stream_title(segment.stream_title());
  *fill.mutable_start_time() = segment.start_time();
  *fill.mutable_end_time() = segment.end_time();
  fill.set_start_seconds(segment.start_seconds());
  fill.set_end_seconds(segment.end_seconds());
  return fill;
}

TimelineDraft::TimelineDraft(std::vector<Segment> stored, std::string salt)
    : stored_(std::move(stored)), salt_(std::move(salt)) {
  for (const Segment& segment : stored_) now_[segment.id()] = segment;
}

std::string TimelineDraft::Put(Segment segment) {
  const TimeRange times = TimesOf(segment);
  if (segment.id().empty()) {
    segment.set_id(Sha256::Of(fmt::format("{}\n{}\n{}\n{}\n{}{}", segment.station(),
                                          static_cast<int>(segment.kind()), segment.track().id(),
                                          times.first, times.end, salt_))
                       .substr(0, kIdDigits));
  }
  std::string id = segment.id();
  now_[id] = std::move(segment);
  return id;
}

std::string TimelineDraft::PutPart(Segment segment, const TimeRange& times) {
  SetTimes(times, segment);
  segment.clear_id();
  return Put(std::move(segment));
}

std::vector<std::string> TimelineDraft::FillHoles(const Segment& fill) {
  std::vector<TimeRange> taken;
  taken.reserve(now_.size());
  for (const auto& [id, other] : now_) taken.push_back(TimesOf(other));
  std::vector<std::string> ids;
  for (const TimeRange& part : Without(TimesOf(fill), taken)) ids.push_back(PutPart(fill, part));
  return ids;
}

void TimelineDraft::Cut(const std::vector<TimeRange>& holes,
                        const std::function<bool(const Segment&)>& chosen) {
  for (const auto& [id, segment] : std::map(now_)) {
    if (!chosen(segment)) continue;
    const std::vector<TimeRange> parts = Without(TimesOf(segment), holes);
    parts.empty() ? Erase(id) : SetTimes(parts.front(), now_.at(id));
    for (size_t i = 1; i < parts.size(); ++i) PutPart(segment, parts[i]);
  }
}

std::vector<v1::SegmentChange> TimelineDraft::Finish() {
  std::vector<v1::SegmentChange> changes;
  const auto note = [&](v1::SegmentChange::Type type, const Segment& segment) {
    changes.emplace_back().set_type(type);
    *changes.back().mutable_segment() = segment;
  };
  for (const Segment& old : stored_) {
    const auto found = now_.find(old.id());
    if (found == now_.end()) {
      note(v1::SegmentChange::TYPE_RETRACTED, old);
      continue;
    }
    if (Revise(old, found->second)) note(v1::SegmentChange::TYPE_REPLACED, found->second);
  }
  for (auto& [id, segment] : now_) {
    if (std::ranges::count(stored_, id, &Segment::id) > 0) continue;
    segment.set_revision(1);
    note(v1::SegmentChange::TYPE_ADDED, segment);
  }
  return changes;
}

}  // namespace barkprint::inline store
