#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>

#include "core/index/frame_index.h"

namespace barkprint::inline index {

struct SavedIndex {
  std::shared_ptr<FrameIndex> frames;
  std::map<TrackKey, uint64_t> stamps;  // Of the recordings in it.
};

// The file appears whole or not at all. Throws kUnavailable.
void SaveIndex(const SavedIndex& index, const std::filesystem::path& path);

// Nothing if the file is missing, damaged, or made with another embedding.
std::optional<SavedIndex> LoadIndex(const std::filesystem::path& path);

}  // namespace barkprint::inline index
