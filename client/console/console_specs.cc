#include "client/command_spec.h"

namespace barkprint {

std::vector<CommandSpec> ConsoleCommands() { return {}; }

}  // namespace barkprint
