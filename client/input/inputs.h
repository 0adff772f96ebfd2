#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/base/details.h"
#include "core/base/error.h"
#include "core/base/logger.h"

namespace barkprint::inline input {

struct Input {
  std::string path;  // As typed, joined with the path below a folder.
  // Found in a folder, and not named as audio is: if it holds none, it is skipped and no failure.
  bool incidental = false;
  std::string error;  // Why it is known to fail before it is opened.
  Details details;
  std::string origin;         // The manifest and line that it is from, for messages.
  std::string unpacked;       // Where its bytes are, if that is not `path`.
  bool only_details = false;  // It has no audio, and `path` names a track.

  const std::string& file() const { return unpacked.empty() ? path : unpacked; }
};

struct InputList {
  std::vector<Input> inputs;
  size_t skipped = 0;
};

bool IsNamedAsAudio(const std::filesystem::path& path);

// Replaces each folder with the files below it, sorted. Links are followed, each folder once.
InputList ExpandPaths(const std::vector<std::string>& paths, const Logger& tell);

}  // namespace barkprint::inline input
