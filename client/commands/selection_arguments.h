#pragma once

#include "client/remote/log_query.h"
#include "client/cli/command_spec.h"

namespace barkprint::inline commands {

// All but the kind and the search.
Arguments SelectionArguments(SelectionOptions& options);

}  // namespace barkprint::inline commands
