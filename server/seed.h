#pragma once

#include <filesystem>

#include "core/base/cancel.h"
#include "server/journal.h"

namespace barkprint {

// Submits all that another data directory holds, which is left as it is. Once that has succeeded,
// `database` remembers it and further calls do nothing. After a failure it may be run again.
void SeedFrom(const std::filesystem::path& directory, Database& database, Journal& journal,
              const CancelCheck& cancelled);

}  // namespace barkprint
