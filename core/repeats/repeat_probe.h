#pragma once

#include <optional>

#include "core/compare/peak_match.h"
#include "core/compare/verifier.h"
#include "core/follow/follower.h"
#include "core/repeats/repeat_air.h"

namespace barkprint::inline repeats {

inline constexpr int64_t kProbeSeconds = 8;

// A few seconds of unknown air, to be found again at other places.
class Probe {
 public:
  // The pieces that `window` touches. `air`'s parts must outlive the probe.
  Probe(const UnknownAir& air, const Place& window);
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;

  PieceSpan pieces() const { return pieces_; }
  const SignRun& signs() const { return signs_; }

  // Where `link` puts the probe, to the second.
  Candidate CandidateOf(const Link& link) const;

  // The exact place near `candidate`, if it holds the same sound beyond chance.
  std::optional<Fit> Verify(const Candidate& candidate);

  // Follows a fit in the stretch `other` both ways, to where the two sounds part or `bounds` end.
  // Returns nothing if they share too little to be a repeat.
  std::optional<Link> LinkTo(TrackKey other, const Fit& fit, const TickRange& bounds) const;

 private:
  FollowedRecording RecordingAt(TrackKey stretch) const;

  UnknownAir air_;
  TrackKey stretch_;
  Fingerprint pieces_;
  SignRun signs_;
  std::optional<QueryPeaks> peaks_;  // Laid out on first use.
  Verifier verifier_;
};

// The probe's window in the middle of `place`.
Place MiddleOf(const Place& place);

}  // namespace barkprint::inline repeats
