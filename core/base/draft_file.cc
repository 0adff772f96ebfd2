#include "core/base/draft_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>

#include "core/base/error.h"

namespace barkprint {

namespace fs = std::filesystem;

bool SyncFolder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  const bool synced = descriptor >= 0 && fsync(descriptor) == 0;
  close(descriptor);
  return synced;
}

DraftFile::DraftFile(const fs::path& path, Readers readers) : name_(path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() != fs::file_type::not_found && !fs::is_regular_file(status)) {
    file_.reset(std::fopen(name_.c_str(), "wbe"));
    Check(file_ != nullptr);
    return;
  }
  // The link may lead to a file that does not exist yet.
  for (path_ = path; fs::is_symlink(path_, error);)
    path_ = path_.parent_path() / fs::read_symlink(path_);
  draft_path_ = fmt::format("{}.{}.part", path_.string(), getpid());
  unlink(draft_path_.c_str());
  const int descriptor = open(draft_path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
                              readers == Readers::kOwner ? 0600 : 0666);
  Check(descriptor >= 0);
  file_.reset(fdopen(descriptor, "w+b"));
  if (fs::is_regular_file(status) && readers == Readers::kUsual)
    fs::permissions(draft_path_, status.permissions(), error);
}

DraftFile::DraftFile(int descriptor, std::string name) : name_(std::move(name)) {
  file_.reset(fdopen(descriptor, "wb"));
  Check(file_ != nullptr);
}

DraftFile::~DraftFile() {
  if (!draft_path_.empty()) unlink(draft_path_.c_str());
}

void DraftFile::Check(bool succeeded) const {
  if (succeeded) return;
  throw Error(ErrorCode::kFailedPrecondition,
              fmt::format("cannot write {}: {}", name_, std::generic_category().message(errno)));
}

const std::string& DraftFile::draft_path() const {
  if (is_stream()) throw InvalidInput("this output must be a file, and " + name_ + " is none");
  return draft_path_;
}

void DraftFile::Write(std::string_view bytes) {
  Check(std::fwrite(bytes.data(), 1, bytes.size(), file()) == bytes.size());
}

void DraftFile::Commit() {
  Check(std::fflush(file()) == 0 && std::ferror(file()) == 0);
  if (draft_path_.empty()) return;
  Check(fsync(fileno(file())) == 0 && std::rename(draft_path_.c_str(), path_.c_str()) == 0);
  draft_path_.clear();
  SyncFolder(fs::absolute(path_).parent_path());  // Not every file system can.
}

}  // namespace barkprint
