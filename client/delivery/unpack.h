#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/base/cancel.h"

namespace barkprint::inline delivery {

// Whether the file is a zip or a tar archive, compressed or not.
bool IsPackedDelivery(const std::filesystem::path& file);

// Writes its plain files below `folder`. Throws Error with the cause, and where its headers show
// that, before it writes any: for more than `most_bytes` or 100,000 entries, and for a path or a
// link that leaves it.
void Unpack(const std::filesystem::path& file, const std::filesystem::path& folder,
            int64_t most_bytes, const CancelCheck& cancelled);

// `name` with either kind of slash, unless it is absolute or climbs out of its folder.
std::optional<std::filesystem::path> PathWithin(std::string name);

}  // namespace barkprint::inline delivery
