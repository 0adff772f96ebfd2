#pragma once

#include <filesystem>
#include <string_view>

namespace barkprint {

// A file's bytes, which the system reads from disk as they are used. The file must not change.
class MappedFile {
 public:
  // Throws kUnavailable with the cause.
  explicit MappedFile(const std::filesystem::path& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  std::string_view bytes() const { return {static_cast<const char*>(start_), size_}; }

 private:
  void* start_ = nullptr;
  size_t size_ = 0;
};

}  // namespace barkprint
