#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>

namespace barkprint {

// Has `write` fill a draft, which it may also read, and then syncs and renames that. So the file
// appears whole or not at all. Throws kUnavailable with the cause, and passes kCancelled on.
void WriteWholeFile(const std::filesystem::path& path, const std::function<void(FILE*)>& write);

}  // namespace barkprint
