#pragma once

#include <filesystem>

#include "core/base/cancel.h"
#include "server/journal/journal.h"

namespace barkprint::inline cluster {

// Alone it says that this node has seeded. With a hash after it, that any has seeded from that.
inline constexpr const char* kSeededKey = "mseeded";

// Before any change, also on a node that does not seed.
void SetSeedRule(Journal& journal);

// Submits all that another data directory holds, which is left as it is. Once that has succeeded,
// further calls do nothing: with any directory on this node, and with the same one on all others.
// After a failure it may be run again.
void SeedFrom(const std::filesystem::path& directory, Database& database, Journal& journal,
              const CancelCheck& cancelled);

}  // namespace barkprint::inline cluster
