#include "core/monitor/sound_history.h"

#include <algorithm>

#include "core/fingerprint/silence.h"

namespace barkprint::inline monitor {

void SoundHistory::Hear(PieceSpan air) {
  const int64_t next = seconds_.empty() ? 0 : seconds_.back().number + 1;
  for (const Piece& piece : PiecesBetween(air, next, INT64_MAX)) {
    Kind kind = Kind::kUndescribed;
    if (piece.sound) kind = piece.sound == Sound::kSpeech ? Kind::kVoice : Kind::kOther;
    if (piece.level_db < kSilenceDb) kind = Kind::kSilence;
    seconds_.push_back({piece.number, kind});
  }
}

void SoundHistory::Forget(int64_t tick) {
  while (seconds_.size() > 1 && seconds_.front().number < SecondOf(tick)) seconds_.pop_front();
}

int64_t SoundHistory::TicksOf(Kind kind, const TickRange& ticks) const {
  int64_t of_kind = 0;
  int64_t heard = 0;
  for (auto second = std::ranges::lower_bound(seconds_, SecondOf(ticks.first), {}, &Second::number);
       second != seconds_.end() && second->number * kTicksPerSecond < ticks.end; ++second) {
    const int64_t first = second->number * kTicksPerSecond;
    const int64_t within = ticks.Within({first, first + kTicksPerSecond}).size();
    heard += within;
    if (second->kind == kind) of_kind += within;
  }
  return kind == Kind::kUnheard ? ticks.size() - heard : of_kind;
}

}  // namespace barkprint::inline monitor
