#pragma once

#include "client/output/printer.h"
#include "client/remote/connection.h"

namespace barkprint::inline billing {

// A row for each segment. Returns whether there was any.
bool PrintSegments(const Connection& connection, const v1::ListPlaysRequest& request,
                   const Output& output);

}  // namespace barkprint::inline billing
