#pragma once

namespace barkprint::inline cli {

// From now on SIGINT and SIGTERM ask the program to stop. Another, seconds later, ends it at once.
void CatchStopSignals();

// Any thread may call these.
bool StopRequested();
void RequestStop();

// From now on SIGHUP asks for a reload, which the other function reports once.
void CatchReloadSignal();
bool TakeReloadRequest();

}  // namespace barkprint::inline cli
