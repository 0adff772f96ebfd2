#pragma once

#include <string>

#include "core/base/time.h"

namespace barkprint::inline calendar {

// Weeks run from Monday to Sunday, and belong to the year of their Thursday. Times here count from
// 1970 on a clock that never changes.

// As in "2026-W49".
std::string WeekShown(Micros shown);
// The midnight that starts the week. Throws kInvalidInput with the cause.
Micros ParseWeek(const std::string& text);

}  // namespace barkprint::inline calendar
