#include "client/output_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "core/base/error.h"

namespace barkprint {

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  std::error_code error;
  const auto status = std::filesystem::symlink_status(path_, error);
  if (!std::filesystem::exists(status) || std::filesystem::is_regular_file(status)) {
    draft_path_ = fmt::format("{}.{}.part", path_, getpid());
  }
  file_.reset(std::fopen((draft_path_.empty() ? path_ : draft_path_).c_str(), "wbe"));
  Check(file_ != nullptr);
}

OutputFile::~OutputFile() {
  if (!draft_path_.empty()) unlink(draft_path_.c_str());
}

void OutputFile::Check(bool succeeded) const {
  if (succeeded) return;
  throw Error(ErrorCode::kFailedPrecondition,
              fmt::format("cannot write {}: {}", path_, std::generic_category().message(errno)));
}

void OutputFile::Write(std::string_view bytes) {
  Check(std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
}

void OutputFile::Commit() {
  Check(std::fflush(file_.get()) == 0);
  if (draft_path_.empty()) return;
  Check(fsync(fileno(file_.get())) == 0 && std::rename(draft_path_.c_str(), path_.c_str()) == 0);
  draft_path_.clear();
}

}  // namespace barkprint
