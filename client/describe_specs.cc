#include "client/command_spec.h"

namespace barkprint {

std::vector<CommandSpec> DescribeCommands() { return {}; }

}  // namespace barkprint
