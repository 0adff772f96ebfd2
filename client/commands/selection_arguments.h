#pragma once

#include "client/cli/command_spec.h"
#include "client/remote/log_query.h"

namespace barkprint::inline commands {

// All but the kind and the search.
Arguments SelectionArguments(SelectionOptions& options, bool with_times = true);

// Makes hashes of their first digits, and warns of the ids that the catalog lacks.
void CompleteTrackIds(const Connection& connection, v1::ListPlaysRequest& plays);

struct Selected {
  Connection connection;
  v1::ListPlaysRequest plays;
};

// Connects, and warns of the stations and tracks that the server does not know.
Selected Select(const CommonOptions& common, const SelectionOptions& options);

}  // namespace barkprint::inline commands
