#include "core/store/timeline.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/base/sha256.h"
#include "proto/timestamps.h"

namespace barkprint {
namespace {

using v1::Segment;

constexpr Micros kLongestSliver = 250'000;  // What is left of a segment is then an edge's error.
constexpr Micros kSameEdge = 500'000;
constexpr size_t kIdDigits = 20;

bool IsPlay(const Segment& segment) { return segment.kind() == Segment::KIND_PLAY; }
bool IsGap(const Segment& segment) { return segment.kind() == Segment::KIND_GAP; }
bool IsUnidentified(const Segment& segment) { return segment.kind() == Segment::KIND_UNIDENTIFIED; }
bool IsDescribed(const Segment& segment) {
  return segment.kind() == Segment::KIND_UNKNOWN_MUSIC || segment.kind() == Segment::KIND_SPEECH ||
         segment.kind() == Segment::KIND_NOISE;
}
Micros Shared(const Segment& a, const Segment& b) { return TimesOf(a).Within(TimesOf(b)).size(); }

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

// When the recording would have started, had it aired from its start.
Micros ImpliedStart(const Segment& play) {
  return TimesOf(play).first - ToMicros(play.offset_seconds() / play.rate());
}

bool IsSameAiring(const Segment& a, const Segment& b) {
  if (!IsPlay(a) || a.track().id() != b.track().id()) return false;
  const Micros tolerance = ToMicros(std::min(2.0, a.track().duration_seconds() / 3));
  return 2 * Shared(a, b) > std::min(TimesOf(a).size(), TimesOf(b).size()) ||
         std::abs(ImpliedStart(a) - ImpliedStart(b)) < tolerance;
}

// Two views of one airing as one, with the details of the longer.
Segment Joined(const Segment& a, const Segment& b) {
  const TimeRange first = TimesOf(a);
  const TimeRange second = TimesOf(b);
  Segment play = first.size() >= second.size() ? a : b;
  const Segment& shorter = first.size() >= second.size() ? b : a;
  const double added =
      1 - static_cast<double>(Shared(a, b)) / static_cast<double>(TimesOf(shorter).size());
  play.set_coverage(std::min(1.0, play.coverage() + added * shorter.coverage()));
  play.set_confidence(std::max(a.confidence(), b.confidence()));
  play.set_offset_seconds((first.first <= second.first ? a : b).offset_seconds());
  SetTimes({std::min(first.first, second.first), std::max(first.end, second.end)}, play);
  return play;
}

class Merger {
 public:
  explicit Merger(std::vector<Segment> stored) : stored_(std::move(stored)) {
    for (const Segment& segment : stored_) now_[segment.id()] = segment;
  }

  void AddPlay(const Observation& observation,
               const std::function<bool(const v1::Track&)>& in_catalog) {
    Segment play = observation.segment;
    const TimeRange heard = TimesOf(play);
    const Segment* earlier = nullptr;
    for (const Segment& old : stored_) {
      if (!IsPlay(old)) continue;
      // A play outlives its track. What else is found on the same air is not a second play.
      if (2 * Shared(old, play) > std::max(heard.size(), TimesOf(old).size()) &&
          !in_catalog(old.track())) {
        results_.push_back(old.id());
        return;
      }
    }
    for (const Segment& old : stored_) {
      if (IsSameAiring(old, observation.segment)) {
        const TimeRange times = TimesOf(old);
        const bool known =
            heard.first > times.first - kSameEdge && heard.end < times.end + kSameEdge;
        play = known && earlier == nullptr ? old : Joined(old, play);
        if (earlier == nullptr) earlier = &old;
        now_.erase(old.id());
      } else if (IsPlay(old) && std::ranges::count(observation.beaten, old.track().id()) > 0 &&
                 2 * Shared(old, play) > TimesOf(old).size()) {
        Demote(old);
      }
    }
    play.set_id(earlier != nullptr ? earlier->id() : NewId(play));
    now_[play.id()] = play;
    results_.push_back(play.id());
    Cut({TimesOf(play)}, [](const Segment& other) { return !IsPlay(other) && !IsGap(other); });
    Cut(Without(heard, observation.unheard), IsGap);
  }

  // Takes only time that nothing has yet, or, if it was heard, that only a gap has. Described air
  // also takes unidentified time, but never changes an earlier description.
  void AddFill(const Segment& fill) {
    if (!IsGap(fill)) Cut({TimesOf(fill)}, IsGap);
    if (IsDescribed(fill)) Cut({TimesOf(fill)}, IsUnidentified);
    std::vector<TimeRange> taken;
    for (const auto& [id, other] : now_) {
      if (Shared(other, fill) == 0) continue;
      taken.push_back(TimesOf(other));
      const bool alike = !IsPlay(other) && IsGap(other) == IsGap(fill);
      if (alike && 2 * Shared(other, fill) > std::min(TimesOf(other).size(), TimesOf(fill).size()))
        results_.push_back(id);
    }
    for (const TimeRange& part : Without(TimesOf(fill), taken))
      results_.push_back(Insert(fill, part));
  }

  Merged Result() {
    Merged merged;
    const auto note = [&](v1::SegmentChange::Type type, const Segment& segment) {
      merged.changes.emplace_back().set_type(type);
      *merged.changes.back().mutable_segment() = segment;
    };
    for (const Segment& old : stored_) {
      const auto found = now_.find(old.id());
      if (found == now_.end()) {
        note(v1::SegmentChange::TYPE_RETRACTED, old);
        continue;
      }
      Segment& segment = found->second;
      const bool moved =
          TimesOf(segment).first != TimesOf(old).first || TimesOf(segment).end != TimesOf(old).end;
      segment.set_revision(old.revision() + static_cast<int>(moved));
      if (moved) note(v1::SegmentChange::TYPE_REPLACED, segment);
    }
    for (auto& [id, segment] : now_) {
      if (std::ranges::count(stored_, id, &Segment::id) > 0) continue;
      segment.set_revision(1);
      note(v1::SegmentChange::TYPE_ADDED, segment);
    }
    for (const std::string& id : results_) merged.segments.push_back(now_.at(id));
    std::ranges::sort(merged.segments, {},
                      [](const Segment& segment) { return TimesOf(segment).first; });
    return merged;
  }

 private:
  static std::string NewId(const Segment& segment) {
    const TimeRange times = TimesOf(segment);
    return Sha256::Of(fmt::format("{}\n{}\n{}\n{}\n{}", segment.station(),
                                  static_cast<int>(segment.kind()), segment.track().id(),
                                  times.first, times.end))
        .substr(0, kIdDigits);
  }

  std::string Insert(Segment segment, const TimeRange& times) {
    SetTimes(times, segment);
    segment.set_id(NewId(segment));
    return (now_[segment.id()] = segment).id();
  }

  // What a retracted play leaves is unidentified, but a song leaves music.
  void Demote(const Segment& play) {
    now_.erase(play.id());
    Segment fill;
    fill.set_station(play.station());
    const bool song = play.track().type() == v1::TRACK_TYPE_MUSIC;
    fill.set_kind(song ? Segment::KIND_UNKNOWN_MUSIC : Segment::KIND_UNIDENTIFIED);
    *fill.mutable_start_time() = play.start_time();
    *fill.mutable_end_time() = play.end_time();
    fill.set_start_seconds(play.start_seconds());
    std::vector<TimeRange> taken;
    for (const auto& [id, other] : now_) taken.push_back(TimesOf(other));
    for (const TimeRange& part : Without(TimesOf(play), taken)) Insert(fill, part);
  }

  // A segment that is cut keeps its id for its first part.
  template <typename Predicate>
  void Cut(const std::vector<TimeRange>& holes, Predicate chosen) {
    for (const auto& [id, segment] : std::map(now_)) {
      if (!chosen(segment)) continue;
      const std::vector<TimeRange> parts = Without(TimesOf(segment), holes);
      parts.empty() ? static_cast<void>(now_.erase(id)) : SetTimes(parts.front(), now_.at(id));
      for (size_t i = 1; i < parts.size(); ++i) Insert(segment, parts[i]);
    }
  }

  std::vector<Segment> stored_;
  std::map<std::string, Segment> now_;  // By id.
  std::vector<std::string> results_;
};

}  // namespace

TimeRange Neighborhood(const Segment& segment) {
  const TimeRange times = TimesOf(segment);
  if (!IsPlay(segment)) return times;
  const Micros start = ImpliedStart(segment);
  return {
      std::max<Micros>(0, start),
      std::max(times.end, start + ToMicros(segment.track().duration_seconds() / segment.rate()))};
}

Merged Merge(const Observation& observation, std::vector<Segment> stored,
             const std::function<bool(const v1::Track&)>& in_catalog) {
  Merger merger(std::move(stored));
  IsPlay(observation.segment) ? merger.AddPlay(observation, in_catalog)
                              : merger.AddFill(observation.segment);
  return merger.Result();
}

}  // namespace barkprint
