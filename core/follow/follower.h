#pragma once

#include <functional>
#include <vector>

#include "core/fingerprint/source.h"
#include "core/follow/step.h"

namespace barkprint::inline follow {

inline constexpr TickRange kAllTicks{INT64_MIN / 4, INT64_MAX / 4};

// The part of a query or of a stream that can be read now.
struct QueryReader {
  // All of `pieces`, which must outlive the reader.
  explicit QueryReader(PieceSpan pieces);
  // `source` must outlive the reader.
  QueryReader(const FingerprintSource& source, TrackKey key, const TickRange& ticks);

  TickRange bounds;
  // The pieces over some ticks. They last until the next call.
  std::function<PieceSpan(const TickRange&)> read;
};

// What is followed. `source` must outlive whatever follows it.
struct FollowedRecording {
  const FingerprintSource* source = nullptr;
  TrackKey track = 0;
  TickRange ticks;    // Its own.
  int semitones = 0;  // The query's pitch variant that holds it.

  // What `line` lays on `heard` of a query, with a margin, and only as much as a catalog keeps.
  Fingerprint ReadUnder(const TickRange& heard, const Alignment& line) const;
};

// Walks along one alignment of a recording with a query, and corrects it for drift on the way.
class Follower {
 public:
  Follower(const FollowedRecording& recording, const Alignment& anchor);

  // `ticks` are whole steps of the query, at the anchor or next to those that were measured.
  std::vector<Step> Measure(const QueryReader& query, const TickRange& ticks);

  // The line that holds around `tick` of the query.
  Alignment AlignmentAt(double tick) const;

  // The ticks of the query that fall within the recording.
  TickRange Reach() const;

  const FollowedRecording& recording() const { return recording_; }
  bool is_spot() const { return is_spot_; }

 private:
  Alignment Steer(PieceSpan query, PieceSpan recording, const TickRange& ticks);

  FollowedRecording recording_;
  bool is_spot_;
  Alignment anchor_;
  std::vector<Alignment> lines_;  // By the tick of the query at which each is known.
};

// The whole steps that hold `ticks`.
TickRange StepsOver(const TickRange& ticks);

}  // namespace barkprint::inline follow
