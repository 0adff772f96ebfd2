#include "client/cli/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "client/cli/wrong_usage.h"
#include "core/base/error.h"

namespace barkprint::inline cli {
namespace {

namespace fs = std::filesystem;

bool IsStandardOutput(const std::string& path) {
  struct stat named {};
  struct stat output {};
  return path == "-" || (stat(path.c_str(), &named) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
                         !S_ISCHR(named.st_mode) && named.st_dev == output.st_dev &&
                         named.st_ino == output.st_ino);
}

// Also to a file that does not exist yet. The links must not form a loop.
fs::path FollowLinks(fs::path path) {
  std::error_code error;
  while (fs::is_symlink(path, error)) path = path.parent_path() / fs::read_symlink(path);
  return path;
}

}  // namespace

bool SyncFolder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  const bool synced = descriptor >= 0 && fsync(descriptor) == 0;
  close(descriptor);
  return synced;
}

OutputFile::OutputFile(std::string path) : name_(std::move(path)) {
  if (IsStandardOutput(name_)) {
    TakeStandardOutput();
    return;
  }
  std::error_code error;
  const fs::file_status status = fs::status(name_, error);
  if (status.type() == fs::file_type::not_found || fs::is_regular_file(status)) {
    path_ = FollowLinks(name_);
    draft_path_ = fmt::format("{}.{}.part", path_.string(), getpid());
  }
  file_.reset(std::fopen((draft_path_.empty() ? name_ : draft_path_).c_str(), "wbe"));
  Check(file_ != nullptr);
  if (fs::is_regular_file(status)) fs::permissions(draft_path_, status.permissions(), error);
}

OutputFile::~OutputFile() {
  if (!draft_path_.empty()) unlink(draft_path_.c_str());
}

void OutputFile::TakeStandardOutput() {
  name_ = "standard output";
  if (isatty(STDOUT_FILENO) == 1)
    throw Error(ErrorCode::kFailedPrecondition, "standard output is a terminal: redirect it");
  file_.reset(fdopen(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), "wb"));
  Check(file_ != nullptr && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0);
}

void OutputFile::Check(bool succeeded) const {
  if (succeeded) return;
  throw Error(ErrorCode::kFailedPrecondition,
              fmt::format("cannot write {}: {}", name_, std::generic_category().message(errno)));
}

const std::string& OutputFile::draft_path() const {
  if (is_stream()) throw InvalidInput("this output must be a file, and " + name_ + " is none");
  return draft_path_;
}

void OutputFile::Write(std::string_view bytes) {
  Check(std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
}

void OutputFile::Commit() {
  Check(std::fflush(file_.get()) == 0);
  if (draft_path_.empty()) return;
  Check(fsync(fileno(file_.get())) == 0 && std::rename(draft_path_.c_str(), path_.c_str()) == 0);
  draft_path_.clear();
  SyncFolder(fs::absolute(path_).parent_path());  // Not every file system can.
}

void CheckNotInput(const std::string& output, const std::string& input) {
  if (std::error_code error; fs::equivalent(input, output, error))
    throw WrongUsage("--output names the input file, which would be lost");
}

}  // namespace barkprint::inline cli
