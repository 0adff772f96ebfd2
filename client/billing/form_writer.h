#pragma once

#include "client/billing/form.h"
#include "client/output/printer.h"
#include "client/remote/connection.h"
#include "core/base/logger.h"

namespace barkprint::inline billing {

// First tells the form's notes, and the plays that lack a value that it requires. Returns whether
// there were none of those. They are written all the same.
bool WriteForm(const Form& form, const Connection& connection, const v1::ListPlaysRequest& plays,
               const Output& output, const Logger& tell);

}  // namespace barkprint::inline billing
