#include "client/command_spec.h"

namespace barkprint {

std::vector<CommandSpec> RepeatCommands() { return {}; }

}  // namespace barkprint
