#include "client/worker/arrival.h"

#include <ctime>

namespace barkprint::inline worker {

Arrival ArrivalTimer::At(double now) const {
  if (!waited_seconds_) return {now, now};
  timespec worked{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &worked);
  return {now, *waited_seconds_ + static_cast<double>(worked.tv_sec) +
                   static_cast<double>(worked.tv_nsec) / 1e9};
}

}  // namespace barkprint::inline worker
