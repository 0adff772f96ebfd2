#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace barkprint {

// A file that appears whole or not at all. Methods throw Error with the path and the cause.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void Write(std::string_view bytes);
  void Commit();

 private:
  void Check(bool succeeded) const;

  std::string path_;
  std::string draft_path_;  // Empty for a device or a pipe, which is written directly.
  std::unique_ptr<FILE, int (*)(FILE*)> file_{nullptr, std::fclose};
};

}  // namespace barkprint
