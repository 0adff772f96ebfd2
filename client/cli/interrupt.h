#pragma once

#include <chrono>

#include "core/base/cancel.h"

namespace barkprint::inline cli {

// From now on SIGINT and SIGTERM ask the program to stop. Another, seconds later, ends it at once.
void CatchStopSignals();

// Any thread may call these.
bool StopRequested();
void RequestStop();

// From now on SIGHUP asks for a reload, which the other function reports once.
void CatchReloadSignal();
bool TakeReloadRequest();

// Returns early, with false, once `cancelled` does.
bool Sleep(std::chrono::duration<double> time, const CancelCheck& cancelled = StopRequested);

}  // namespace barkprint::inline cli
