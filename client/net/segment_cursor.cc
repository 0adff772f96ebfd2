#include "client/net/segment_cursor.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace barkprint::inline net {
namespace {

constexpr size_t kFirstLiveSegments = 3;
constexpr double kFirstLiveSeconds = 30;
constexpr size_t kMostKnown = 200;
constexpr double kLeastMissingSeconds = 0.2;
constexpr double kSameTime = 0.25;
constexpr size_t kProbedSegments = 2;

double SecondsPerPlace(const MediaSegment& segment) {
  return segment.seconds / std::max(segment.end - segment.first, 1e-3);
}

}  // namespace

// Origins differ in their hosts, folders and tokens, and less in their files' names.
SegmentCursor::Known SegmentCursor::KnownOf(const MediaSegment& segment) {
  const std::string path = segment.media.url.substr(0, segment.media.url.find('?'));
  const std::string range =
      segment.media.range ? "@" + std::to_string(segment.media.range->first) : "";
  return {path.substr(path.rfind('/') + 1) + range, segment.time, segment.end, segment.seconds};
}

bool SegmentCursor::IsSame(const Known& known, const Known& listed) {
  return known.name == listed.name ||
         (known.time && listed.time && std::abs(*known.time - *listed.time) < kSameTime);
}

void SegmentCursor::Begin(SegmentList list, double now) {
  size_t first = list.segments.size();
  for (double seconds = 0; first > 0; seconds += list.segments[--first].seconds) {
    const bool enough = list.segments.size() - first >= kFirstLiveSegments;
    if (!list.ended && enough && seconds >= kFirstLiveSeconds) break;
  }
  *this = {};
  for (; first < list.segments.size(); ++first)
    Append(std::move(list.segments[first]), Novelty::kNew);
  last_growth_ = now;
}

// By how much the list's places lie beyond ours, going by a segment that both have. A name that
// stands for several segments tells nothing.
std::optional<double> SegmentCursor::ShiftByIdentity(const SegmentList& list) const {
  std::vector<Known> listed;
  for (size_t i = list.segments.size() - std::min(list.segments.size(), kMostKnown);
       i < list.segments.size(); ++i)
    listed.push_back(KnownOf(list.segments[i]));
  std::optional<double> shift;
  for (size_t left = known_.size(); left > 0; --left) {
    const Known& known = known_[left - 1];
    const auto same = std::bind_front(IsSame, known);
    for (const Known& one : listed) {
      if (!same(one)) continue;
      if (std::abs(one.end - known.end) < 1e-3) return 0;
      if (!shift && std::ranges::count_if(listed, same) == 1 &&
          std::ranges::count_if(known_, same) == 1)
        shift = one.end - known.end;
    }
  }
  return shift;
}

// Whether it is no further ahead than the time that has passed, nor further behind than a cache is.
bool SegmentCursor::PlacesAreCredible(const SegmentList& list, double now,
                                      bool of_other_variant) const {
  const MediaSegment& last = list.segments.back();
  const double ahead = (last.end - next_place_) * SecondsPerPlace(last);
  const double slack =
      (last.end - list.segments.front().first) * SecondsPerPlace(last) + 2 * last.seconds;
  return ahead >= -slack && (of_other_variant || ahead <= now - last_growth_ + slack);
}

bool SegmentCursor::Take(SegmentList list, double now, bool of_other_variant) {
  if (list.segments.empty()) return false;
  const bool credible = PlacesAreCredible(list, now, of_other_variant);
  // After a long silence, names may have come round again, and an advert's may any time.
  const bool after_loss = credible && list.segments.front().first >= next_place_ &&
                          now - last_growth_ > 2 * list.target_seconds;
  const std::optional<double> shift = after_loss ? std::nullopt : ShiftByIdentity(list);
  if (!shift && !credible) {
    TakeUnrelated(std::move(list), now);
    return true;
  }
  const double moved = shift.value_or(0);
  const double place = next_place_ + moved;
  // A new period is taken whole, also if the one before was fetched beyond its end.
  std::erase_if(list.segments, [&](const MediaSegment& one) {
    return (one.after_discontinuity ? one.end - 1e-3 : (one.first + one.end) / 2) <= place;
  });
  if (list.segments.empty()) return false;
  for (Known& known : known_) known.end += moved;
  next_place_ = place;
  list.segments.front().after_discontinuity |= of_other_variant || moved != 0;
  for (MediaSegment& segment : list.segments) {
    const double expired = (segment.first - next_place_) * SecondsPerPlace(segment);
    if (expired > kLeastMissingSeconds) waiting_.push_back({{.seconds = expired, .missing = true}});
    Append(std::move(segment), Novelty::kNew);
  }
  last_growth_ = now;
  return true;
}

// Both origins end at the live edge, so the time that has passed tells about how many are new.
void SegmentCursor::TakeUnrelated(SegmentList list, double now) {
  size_t first_new = list.segments.size();
  for (double left = now - last_growth_;
       first_new > 0 && left > list.segments[first_new - 1].seconds / 2;)
    left -= list.segments[--first_new].seconds;
  known_.clear();
  for (size_t i = first_new - std::min(first_new, kProbedSegments); i < list.segments.size(); ++i)
    Append(std::move(list.segments[i]),
           i < first_new ? Novelty::kLikelyHeard : Novelty::kLikelyNew);
  last_growth_ = now;
}

void SegmentCursor::Append(MediaSegment segment, Novelty novelty) {
  next_place_ = segment.end;
  known_.push_back(KnownOf(segment));
  if (known_.size() > kMostKnown) known_.pop_front();
  waiting_.push_back({std::move(segment), novelty});
}

SegmentCursor::Next SegmentCursor::Pop() {
  Next next = std::move(waiting_.front());
  waiting_.pop_front();
  return next;
}

}  // namespace barkprint::inline net
