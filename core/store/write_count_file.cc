#include "core/store/write_count_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <fstream>
#include <tuple>

#include "core/store/keys.h"

namespace barkprint::inline store {
namespace {

constexpr const char* kName = "acknowledged";

// Twice, so that damage is not taken for a higher count.
std::string Encode(int64_t count) { return SortableNumber(count) + SortableNumber(count); }

}  // namespace

int64_t WriteCountFile::Read(const std::filesystem::path& folder) {
  std::string bytes = Encode(0);
  std::ifstream(folder / kName, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  ByteReader reader(bytes);
  const int64_t count = TakeNumber(reader);
  return count == TakeNumber(reader) ? count : 0;
}

WriteCountFile::WriteCountFile(const std::filesystem::path& folder)
    : descriptor_(open((folder / kName).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0644)) {}

WriteCountFile::~WriteCountFile() { close(descriptor_); }

void WriteCountFile::Set(int64_t count) const {
  const std::string bytes = Encode(count);
  std::ignore = pwrite(descriptor_, bytes.data(), bytes.size(), 0);
}

}  // namespace barkprint::inline store
