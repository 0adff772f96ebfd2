#include <nlohmann/json.hpp>

#include "client/commands/command_list.h"
#include "client/output/printer.h"
#include "client/remote/connection.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

bool RunHealth(const CommonOptions& common) {
  const Connection connection(common.server);
  if (!connection.IsReady())
    throw Error(ErrorCode::kUnavailable,
                "the server at " + common.server.address + " is not ready");
  PrintRow(common.output, {{"server", common.server.address}, {"state", "ready"}},
           {{"SERVER", "server"}, {"STATE", "state"}});
  return true;
}

}  // namespace

CommandSpec HealthCommand() {
  return {.name = "health",
          .help = "Exit with 0 if the server is ready. Needs no token",
          .example = "health",
          .run = RunHealth};
}

}  // namespace barkprint::inline commands
