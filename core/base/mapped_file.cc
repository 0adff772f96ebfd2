#include "core/base/mapped_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "core/base/error.h"

namespace barkprint {

MappedFile::MappedFile(const std::filesystem::path& path) : start_(MAP_FAILED) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (struct stat status{}; descriptor >= 0 && fstat(descriptor, &status) == 0) {
    size_ = status.st_size;
    start_ = mmap(nullptr, size_, PROT_READ, MAP_SHARED, descriptor, 0);
  }
  const int cause = errno;
  if (descriptor >= 0) close(descriptor);
  if (start_ == MAP_FAILED) {
    throw Error(ErrorCode::kUnavailable,
                "cannot read " + path.string() + ": " + std::generic_category().message(cause));
  }
}

MappedFile::~MappedFile() { munmap(start_, size_); }

}  // namespace barkprint
