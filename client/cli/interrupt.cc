#include "client/cli/interrupt.h"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

namespace barkprint::inline cli {
namespace {

std::atomic<bool> stop_requested = false;
std::atomic<bool> reload_requested = false;
std::atomic<int64_t> first_signal_second = 0;

// `timeout` and some shells send one signal twice, which is no call to hurry.
void OnStopSignal(int /*signal*/) {
  const int64_t now = time(nullptr);
  int64_t first = 0;
  if (!first_signal_second.compare_exchange_strong(first, now) && now > first + 1) _exit(1);
  stop_requested = true;
}

void Catch(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

void CatchStopSignals() {
  Catch(SIGINT, OnStopSignal);
  Catch(SIGTERM, OnStopSignal);
  Catch(SIGPIPE, SIG_IGN);
}

void CatchReloadSignal() {
  Catch(SIGHUP, [](int /*signal*/) { reload_requested = true; });
}

bool TakeReloadRequest() { return reload_requested.exchange(false); }

bool StopRequested() { return stop_requested; }
void RequestStop() { stop_requested = true; }

}  // namespace barkprint::inline cli
