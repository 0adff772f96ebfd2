#pragma once

#include <cstdint>
#include <filesystem>

namespace barkprint::inline store {

// How many synced writes a database has acknowledged, kept apart from it. RocksDB drops all that
// follows damage in its write-ahead log without a word, and only this shows the loss. The file is
// never synced and its errors are ignored: it may count too few, but never too many.
class WriteCountFile {
 public:
  // 0 if the file is missing or damaged.
  static int64_t Read(const std::filesystem::path& folder);

  explicit WriteCountFile(const std::filesystem::path& folder);
  WriteCountFile(const WriteCountFile&) = delete;
  WriteCountFile& operator=(const WriteCountFile&) = delete;
  ~WriteCountFile();

  void Set(int64_t count) const;

 private:
  int descriptor_;
};

}  // namespace barkprint::inline store
