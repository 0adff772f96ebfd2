#pragma once

#include <deque>

#include "client/net/segment_list.h"

namespace barkprint::inline net {

// After a list that shares nothing with those before, only a segment's bytes can tell.
enum class Novelty { kNew, kLikelyNew, kLikelyHeard };

// Turns successive lists of a stream into its segments, each once and in order. Lists may be stale,
// may have dropped segments that were never seen, and may come from an origin that numbers them
// differently. Times are in seconds, on any clock.
class SegmentCursor {
 public:
  struct Next {
    MediaSegment segment;

    Novelty novelty = Novelty::kNew;
  };

  // The first list. A live one is taken from some way before its end.
  void Begin(SegmentList list, double now);
  // Returns whether it had anything new. Another variant may be far ahead of a frozen one.
  bool Take(SegmentList list, double now, bool of_other_variant = false);

  bool empty() const { return waiting_.empty(); }
  Next Pop();

  double last_growth() const { return last_growth_; }
  double last_seconds() const { return known_.back().seconds; }

 private:
  struct Known {
    std::string name;
    std::optional<double> time;
    double end = 0;
    double seconds = 0;
  };

  static Known KnownOf(const MediaSegment& segment);
  static bool IsSame(const Known& known, const Known& listed);
  std::optional<double> ShiftByIdentity(const SegmentList& list) const;
  bool PlacesAreCredible(const SegmentList& list, double now, bool of_other_variant) const;
  void TakeUnrelated(SegmentList list, double now);
  void Append(MediaSegment segment, Novelty novelty);

  std::deque<Next> waiting_;
  std::deque<Known> known_;  // The latest that were queued, in the places of the latest list.
  double next_place_ = 0;
  double last_growth_ = 0;
};

}  // namespace barkprint::inline net
