#pragma once

#include <string>

#include "core/base/time.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// Gives a bounded part of all that is stored under a station's name to the name `to`, or deletes it
// if that is empty. Returns whether any is left. Watchers see deleted segments retracted.
bool MoveSomeOfLog(const Database& database, const std::string& from, const std::string& to,
                   Micros now, Batch& batch);

}  // namespace barkprint::inline store
