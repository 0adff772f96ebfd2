#pragma once

#include "client/billing/form.h"
#include "client/remote/log_query.h"
#include "client/output/printer.h"

namespace barkprint::inline billing {

// First prints messages: the form's notes, and the plays that lack a value that it requires.
// Returns whether there were none of those. They are written all the same.
bool WriteForm(const Form& form, const LogSelection& selection, const Output& output);

}  // namespace barkprint::inline billing
