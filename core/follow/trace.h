#pragma once

#include <deque>
#include <vector>

#include "core/compare/refine.h"
#include "core/follow/follower.h"
#include "core/follow/labeller.h"

namespace barkprint::inline follow {

struct LabelledTicks {
  Label label = Label::kAbsent;
  TickRange ticks;  // Of the query.
};

// What a query holds of a recording along one alignment. Identification, monitoring and repeats all
// read their answers from it.
class Trace {
 public:
  // Labels the ticks of `fit`.
  Trace(const FollowedRecording& recording, const Fit& fit, const QueryReader& query);

  // Both go on until the recording has been absent for a while, or either side ends. Rewind comes
  // first, if at all. Follow may be called again when the query has grown.
  void Rewind(const QueryReader& query);
  void Follow(const QueryReader& query);
  void Close();

  // An open trace may still grow.
  bool open() const { return open_; }
  const FollowedRecording& recording() const { return follower_.recording(); }
  bool is_spot() const { return follower_.is_spot(); }
  Alignment AlignmentAt(double tick) const { return follower_.AlignmentAt(tick); }
  int64_t RecordingTickAt(int64_t tick) const;  // The nearest.
  // The straight line from its first tick to its last.
  Alignment Line() const;

  // Where the recording is not absent, in order.
  const std::vector<LabelledTicks>& runs() const { return runs_; }
  // From the first of those to the last.
  TickRange ticks() const;
  int64_t TicksOf(Label label, const TickRange& within = kAllTicks) const;

  // Whether the query holds the recording, rather than a part that the two share.
  bool HoldsRecording() const;

  // Over any ticks of the query. What was not followed counts as 0.
  SignSums SumsOver(const TickRange& ticks) const;

  // Whether the signs alone show the recording in these ticks.
  bool ProvesItself(const TickRange& ticks) const;

  // How much of `within` the whole recording explains. It rests on the signs, so that recordings
  // with and without peaks and carriers can be compared.
  double Merit(const TickRange& within = kAllTicks) const;

 private:
  struct Totals {
    int32_t agreement = 0;
    int32_t weight = 0;
    int32_t squared_weight = 0;

    Totals Plus(const TickSigns& tick, int times) const;
  };

  void Append(const QueryReader& query, const TickRange& ticks);
  void Relabel();
  void DropBorrowedEnds();
  void KeepWhatTheSignsShow();
  // `outward` is -1 for a start and 1 for an end.
  int64_t ExactEdge(int64_t edge, int64_t outward) const;
  int64_t end() const { return first_ + std::ssize(totals_) - 1; }

  Follower follower_;
  Labeller labeller_;
  TickRange fitted_;
  int64_t first_;  // The query's tick of totals_[0], which starts a step.
  TickRange heard_;
  std::deque<Totals> totals_ = {{}};  // Of the signs, up to each tick.
  std::vector<LabelledTicks> runs_;
  bool has_cells_ = false;  // Whether any carriers were compared.
  bool open_ = true;
};

}  // namespace barkprint::inline follow
