#pragma once

#include <list>
#include <vector>

#include "core/monitor/air_segment.h"
#include "core/monitor/airing.h"
#include "core/monitor/sound_history.h"

namespace barkprint::inline monitor {

// Holds the claims on a stream's recent air, and decides which of them were plays.
class Referee {
 public:
  explicit Referee(const WholeIndex& index) : index_(index) {}

  // Follows every open claim to the end of `air`.
  void Follow(PieceSpan air);
  void CloseAll();

  // The lines of the open claims that reach beyond `tick`, as they hold there. One that is
  // clear in all of `settling` is settled.
  std::vector<KnownPlace> KnownAt(double tick, const TickRange& settling) const;

  // Whether any claim holds all of `ticks`.
  bool Explains(const TickRange& ticks) const;

  // Whether one open claim is heard by itself in all of `ticks`. One on a spot does not count,
  // since a song may lie under it.
  bool IsClear(const TickRange& ticks) const;

  // Makes a claim of an accepted hit, unless it adds nothing. Returns whether it did.
  bool Consider(const Hit& hit, PieceSpan air, int64_t earliest_tick);

  // The airings that lead and were not announced yet, as far as they have got.
  std::vector<AirSegment> Announce();

  // The airing with the most merit of those that are still heard at `now`.
  std::optional<AirSegment> NowPlaying(int64_t now) const;

  // The plays that no later air can change, or with `all` every play, by their start.
  std::vector<AirSegment> Settle(int64_t now, bool all);

  // Where the earliest unsettled claim starts, or `otherwise` if that is earlier.
  int64_t EarliestUnsettled(int64_t otherwise) const;

  // Drops the settled claims that ended before `tick`.
  void Forget(int64_t tick);

  bool Claims(TrackKey track) const;

 private:
  enum class State { kUnsettled, kWon, kLost };

  struct Entry {
    Claim claim;
    State state = State::kUnsettled;
    bool announced = false;
  };

  std::vector<Airing> Airings(State state) const;
  Entry& EntryOf(const Claim* claim);
  void Mark(const Airing& airing, State state);

  // The airings among `others` that hold the same sound as `airing` where they overlap it.
  std::vector<const Airing*> Rivals(const Airing& airing, const std::vector<Airing>& others) const;

  WholeIndex index_;
  std::list<Entry> entries_;
  SoundHistory sounds_;
};

}  // namespace barkprint::inline monitor
