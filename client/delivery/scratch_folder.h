#pragma once

#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "core/base/error.h"

namespace barkprint::inline delivery {

// A folder in TMPDIR that only its owner can read, and that goes with all in it.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::error_code error;
    std::string name = std::filesystem::temp_directory_path(error) / "barkprint-XXXXXX";
    if (error || mkdtemp(name.data()) == nullptr)
      throw Error(ErrorCode::kFailedPrecondition, "cannot make a temporary folder: see TMPDIR");
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code error;
    std::filesystem::remove_all(path_, error);
  }

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace barkprint::inline delivery
