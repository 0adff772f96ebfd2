#pragma once

#include <filesystem>

#include "server/catalog/catalog.h"
#include "server/rpc/rpc.h"

namespace barkprint::inline api {

// The Administration service. The references must outlive its calls. Removes what backups that
// were cut off have left in the data directory.
void AddAdminMethods(const std::filesystem::path& data, Database& database, const Catalog& catalog,
                     Metrics& metrics, Methods& methods);

}  // namespace barkprint::inline api
