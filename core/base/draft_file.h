#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace barkprint {

// Returns whether the folder's entries are now safe from a power cut.
bool SyncFolder(const std::filesystem::path& folder);

// A file that appears whole or not at all, also behind a link. A device or a pipe is written
// directly. Methods throw kFailedPrecondition with the name and the cause.
class DraftFile {
 public:
  enum class Readers {
    kUsual,  // Those of the file that it replaces, or else those that the umask allows.
    kOwner,  // For what holds secrets.
  };

  explicit DraftFile(const std::filesystem::path& path, Readers readers = Readers::kUsual);
  // Writes directly to an open descriptor, and closes it.
  DraftFile(int descriptor, std::string name);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  void Write(std::string_view bytes);
  void Commit();

  // It is written directly, and cannot be read back.
  bool is_stream() const { return path_.empty(); }

  // For libraries that write, or also read, by themselves. The second throws kInvalidInput for a
  // stream.
  FILE* file() const { return file_.get(); }
  const std::string& draft_path() const;

 private:
  void Check(bool succeeded) const;

  std::string name_;
  std::filesystem::path path_;
  std::string draft_path_;
  std::unique_ptr<FILE, int (*)(FILE*)> file_{nullptr, std::fclose};
};

}  // namespace barkprint
