#include "core/audio/byte_source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "core/base/error.h"

namespace barkprint {
namespace {

constexpr int kPollMilliseconds = 100;

Error SystemError(ErrorCode code, const std::string& what) {
  return {code, what + ": " + std::generic_category().message(errno)};
}

}  // namespace

size_t ByteSource::Read(std::span<char> out) {
  if (peeked_.empty()) return ReadMore(out);
  const size_t count = peeked_.copy(out.data(), out.size());
  peeked_.erase(0, count);
  return count;
}

std::string_view ByteSource::Peek(size_t count) {
  while (peeked_.size() < count) {
    std::string more(count - peeked_.size(), '\0');
    more.resize(ReadMore(more));
    if (more.empty()) break;
    peeked_ += more;
  }
  return std::string_view(peeked_).substr(0, count);
}

void ByteSource::Seek(int64_t position) {
  MoveTo(position);
  peeked_.clear();
}

void ByteSource::MoveTo(int64_t /*position*/) {
  throw Error(ErrorCode::kInternal, "this input cannot seek");
}

std::unique_ptr<FileSource> FileSource::Open(const std::string& path, CancelCheck cancelled) {
  // Without O_NONBLOCK, opening a named pipe would wait for its writer and ignore signals.
  const int descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) throw SystemError(ErrorCode::kNotFound, "cannot open the file");
  return std::make_unique<FileSource>(descriptor, std::move(cancelled));
}

std::unique_ptr<FileSource> FileSource::OpenSeekable(const std::string& path,
                                                     CancelCheck cancelled) {
  auto source = Open(path, cancelled);
  if (source->size()) return source;
  auto copy = Temporary(std::move(cancelled));
  std::string buffer(1 << 16, '\0');
  while (const size_t count = source->Read(buffer)) copy->Append({buffer.data(), count});

  return copy;
}

std::unique_ptr<FileSource> FileSource::Temporary(CancelCheck cancelled) {
  std::string name = std::filesystem::temp_directory_path() / "barkprint-XXXXXX";
  const int descriptor = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) throw SystemError(ErrorCode::kUnavailable, "cannot make a temporary file");
  unlink(name.c_str());
  return std::make_unique<FileSource>(descriptor, std::move(cancelled));
}

FileSource::FileSource(int descriptor, CancelCheck cancelled)
    : descriptor_(descriptor), cancelled_(std::move(cancelled)) {
  struct stat status {};
  if (fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
}

FileSource::~FileSource() { close(descriptor_); }

void FileSource::Append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw SystemError(ErrorCode::kLimitExceeded, "cannot write a temporary file");
    bytes.remove_prefix(count);
    *size_ += count;
  }
}

size_t FileSource::ReadMore(std::span<char> out) {
  while (true) {
    ThrowIfCancelled(cancelled_);
    pollfd readable{.fd = descriptor_, .events = POLLIN};
    if (!size_ && poll(&readable, 1, kPollMilliseconds) <= 0) continue;
    const ssize_t count = size_ ? pread(descriptor_, out.data(), out.size(), position_)
                                : read(descriptor_, out.data(), out.size());
    if (count >= 0) {
      position_ += count;
      return count;
    }
    if (errno != EINTR && errno != EAGAIN) {
      throw SystemError(ErrorCode::kInvalidInput, "cannot read the file");
    }
  }
}

}  // namespace barkprint
