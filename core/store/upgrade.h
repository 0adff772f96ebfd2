#pragma once

#include "core/store/database.h"

namespace barkprint::inline store {

// Replaces format 1's two indexes of segments by time with outlines. If it is cut off, running it
// again finishes it.
void UpgradeFromFormat1(Database& database);

}  // namespace barkprint::inline store
