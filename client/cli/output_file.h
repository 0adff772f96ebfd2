#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace barkprint::inline cli {

// Returns whether the folder's entries are now safe from a power cut.
bool SyncFolder(const std::filesystem::path& folder);

// A file that appears whole or not at all, also behind a link. Methods throw Error with the path
// and the cause.
class OutputFile {
 public:
  // If `path` is "-" or names standard output, the command's results go to standard error from now.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void Write(std::string_view bytes);
  void Commit();

  // Standard output, a device or a pipe, which is written directly and cannot be read back.
  bool is_stream() const { return path_.empty(); }

  // For a library that writes the file by its name. Throws kInvalidInput for a stream.
  const std::string& draft_path() const;

 private:
  void TakeStandardOutput();
  void Check(bool succeeded) const;

  std::string name_;  // For messages.
  std::filesystem::path path_;
  std::string draft_path_;
  std::unique_ptr<FILE, int (*)(FILE*)> file_{nullptr, std::fclose};
};

// Throws WrongUsage if writing `output` would replace `input`.
void CheckNotInput(const std::string& output, const std::string& input);

}  // namespace barkprint::inline cli
