#pragma once

#include <deque>

#include "core/fingerprint/ticks.h"

namespace barkprint::inline monitor {

// What a stream's recent seconds sounded like, whatever was found in them.
class SoundHistory {
 public:
  enum class Kind : uint8_t { kUnheard, kUndescribed, kSilence, kVoice, kOther };

  // Takes the pieces of `air` that are new.
  void Hear(PieceSpan air);
  void Forget(int64_t tick);

  // How many of `ticks` lie in seconds of this kind.
  int64_t TicksOf(Kind kind, const TickRange& ticks) const;
  bool IsMostly(Kind kind, const TickRange& ticks) const {
    return ticks.size() > 0 && 2 * TicksOf(kind, ticks) >= ticks.size();
  }

 private:
  struct Second {
    int64_t number;
    Kind kind;
  };

  std::deque<Second> seconds_;  // By number. One that is missing was not heard.
};

}  // namespace barkprint::inline monitor
