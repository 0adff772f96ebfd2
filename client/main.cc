#include <openssl/crypto.h>

#include "client/cli/command_line.h"
#include "client/cli/interrupt.h"
#include "client/cli/terminal.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"

int main(int argc, char** argv) {
  using barkprint::kExitFailed;
  // Threads that end after OpenSSL has cleaned up could not free what it keeps for them.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  try {
    barkprint::CatchStopSignals();
    const auto parsed = barkprint::ParseCommandLine(barkprint::AllCommands(), argc, argv);
    if (const int* exit_code = std::get_if<int>(&parsed)) return *exit_code;
    return std::get<barkprint::Command>(parsed)() && !barkprint::ResultsWereLost() ? 0
                                                                                   : kExitFailed;
  } catch (const barkprint::WrongUsage& error) {
    barkprint::PrintMessage(error.what());
    return barkprint::kExitWrongUsage;
  } catch (const std::exception& error) {
    if (!barkprint::ResultsWereLost()) barkprint::PrintMessage(error.what());
    return kExitFailed;
  }
}
