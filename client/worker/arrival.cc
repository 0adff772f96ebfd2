#include "client/worker/arrival.h"
#include "core/base/task.h"

#include <algorithm>

namespace barkprint::inline worker {

// A longer time between two polls was no wait for the source.
void ArrivalTimer::NotePoll() {
  constexpr double kLongestPoll = 0.12;
  const double idle =
      std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count() -
      OwnCpuSeconds();
  NoteWait(std::clamp(idle - idle_at_poll_.value_or(idle), 0.0, kLongestPoll));
  idle_at_poll_ = idle;
}

Arrival ArrivalTimer::At(double now) const {
  return {now, waited_seconds_ ? *waited_seconds_ + OwnCpuSeconds() : now};
}

}  // namespace barkprint::inline worker
