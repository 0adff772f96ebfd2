#include "client/worker/arrival.h"

#include <algorithm>
#include <ctime>

namespace barkprint::inline worker {
namespace {

double SecondsOn(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

}  // namespace

// A longer time between two polls was no wait for the source.
void ArrivalTimer::NotePoll() {
  constexpr double kLongestPoll = 0.12;
  const double idle = SecondsOn(CLOCK_MONOTONIC) - SecondsOn(CLOCK_THREAD_CPUTIME_ID);
  NoteWait(std::clamp(idle - idle_at_poll_.value_or(idle), 0.0, kLongestPoll));
  idle_at_poll_ = idle;
}

Arrival ArrivalTimer::At(double now) const {
  return {now, waited_seconds_ ? *waited_seconds_ + SecondsOn(CLOCK_THREAD_CPUTIME_ID) : now};
}

}  // namespace barkprint::inline worker
