#pragma once

#include <filesystem>
#include <vector>

#include "client/input/inputs.h"

namespace barkprint::inline delivery {

// What a DDEX ERN message of version 3.8 or 4 delivers.
struct DdexMessage {
  // One for each sound recording, with its ISRC as its id. Each path is relative to the message's
  // folder. One that comes without a file only has details.
  std::vector<Input> recordings;
  std::vector<std::filesystem::path> other_files;  // Previews and further formats.
};

// By its first bytes.
bool IsDdexMessage(const std::filesystem::path& file);

// Throws kInvalidInput with the cause.
DdexMessage ReadDdexMessage(const std::filesystem::path& file);

}  // namespace barkprint::inline delivery
