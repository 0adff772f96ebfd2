#include "core/base/draft_file.h"

#include <unistd.h>

#include <cerrno>
#include <memory>

#include "core/base/error.h"

namespace barkprint {

void WriteWholeFile(const std::filesystem::path& path, const std::function<void(FILE*)>& write) {
  const std::string draft = path.string() + ".part";
  try {
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(draft.c_str(), "w+be"),
                                                     std::fclose);
    if (file != nullptr) write(file.get());
    if (file == nullptr || std::fflush(file.get()) != 0 || std::ferror(file.get()) != 0 ||
        fsync(fileno(file.get())) != 0) {
      throw std::system_error(errno, std::generic_category());
    }
    std::filesystem::rename(draft, path);
  } catch (const std::exception& error) {
    unlink(draft.c_str());
    const auto* own = dynamic_cast<const Error*>(&error);
    if (own != nullptr && own->code() == ErrorCode::kCancelled) throw;
    throw Error(ErrorCode::kUnavailable, std::string("cannot save the index: ") + error.what());
  }
}

}  // namespace barkprint
