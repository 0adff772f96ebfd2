#pragma once

#include "client/cli/interrupt.h"
#include "client/cli/terminal.h"
#include "client/output/printer.h"
#include "client/remote/connection.h"

namespace barkprint::inline cli {

// The options that every command takes.
struct CommonOptions {
  ServerOptions server{.cancelled = StopRequested};
  Output output{Format::kTable, PrintResult};

  // Throws unless the server is ready within 10 s.
  Connection Connect() const {
    Connection connection(server);
    connection.WaitUntilReady();
    return connection;
  }
};

}  // namespace barkprint::inline cli
