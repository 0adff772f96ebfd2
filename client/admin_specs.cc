#include "client/command_spec.h"

namespace barkprint {

std::vector<CommandSpec> AdminCommands() { return {}; }

}  // namespace barkprint
