#pragma once

#include <vector>

#include "core/monitor/claim.h"

namespace barkprint::inline monitor {

// Some air that holds one stretch of a recording, or a part of that stretch.
struct AiringSpan {
  Label label = Label::kItself;
  TickRange air;
  TickRange recorded;
  const Claim* claim = nullptr;
};

// The claims that make up one airing of one recording: a radio edit has several, and so has music
// that repeats itself. A view, which must not outlive them.
class Airing {
 public:
  // All airings that `claims` make up, by their start.
  static std::vector<Airing> Group(std::vector<const Claim*> claims);

  TrackKey track() const { return claims_.front()->track(); }
  bool is_spot() const { return claims_.front()->trace().is_spot(); }
  int64_t recording_ticks() const { return claims_.front()->trace().recording().ticks.end; }
  bool open() const;

  // In order, and without overlap. There is at least one.
  const std::vector<AiringSpan>& spans() const { return spans_; }
  TickRange ticks() const { return {spans_.front().air.first, spans_.back().air.end}; }
  // All of them, those that only repeat a better one included.
  const std::vector<const Claim*>& claims() const { return claims_; }
  const Claim& best() const;

  // Where two airings claim the same air, the greater merit wins.
  double merit() const;

  int64_t TicksOf(Label label, const TickRange& within = kAllTicks) const;  // Of the air.
  int64_t heard_ticks() const { return TicksOf(Label::kItself) + TicksOf(Label::kCovered); }
  // How many of the recording's were heard whole at least once.
  int64_t DistinctTicks(const TickRange& recorded = kAllTicks) const;
  double coverage() const;

  bool has_start() const;
  bool has_end() const;

  // Of whichever claim agrees most there.
  SignSums SumsOver(const TickRange& ticks) const;

  // Whether both recordings hold the same sound where the airings overlap.
  bool SharesAudioWith(const Airing& other) const;

 private:
  Airing() = default;

  bool IsContinuedBy(const AiringSpan& next) const;
  int64_t EndZone() const;

  std::vector<AiringSpan> spans_;
  std::vector<const Claim*> claims_;
};

// How many of `ticks` lie in at least one of `others`.
int64_t CoveredTicks(const TickRange& ticks, std::vector<TickRange> others);

}  // namespace barkprint::inline monitor
