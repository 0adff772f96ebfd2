#pragma once

#include <functional>
#include <variant>

#include "client/cli/command_spec.h"

namespace barkprint::inline cli {

inline constexpr int kExitFailed = 1;
inline constexpr int kExitWrongUsage = 2;

// Returns whether every input was handled.
using Command = std::function<bool()>;

// Returns an exit code instead, after printing help or what is wrong.
std::variant<Command, int> ParseCommandLine(const std::vector<CommandSpec>& commands, int argc,
                                            char** argv);

}  // namespace barkprint::inline cli
