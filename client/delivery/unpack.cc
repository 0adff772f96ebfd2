#include "client/delivery/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <algorithm>
#include <clocale>
#include <fstream>
#include <memory>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline delivery {
namespace {

namespace fs = std::filesystem;

constexpr int kMostEntries = 100'000;
constexpr size_t kBlockBytes = 1 << 18;
// Sound never packs this well, and small files are harmless.
constexpr int64_t kMostPacking = 100;
constexpr int64_t kHarmlessBytes = int64_t{1} << 30;

class Entries {
 public:
  explicit Entries(const fs::path& file) {
    archive_read_support_format_zip(archive_.get());
    archive_read_support_format_tar(archive_.get());
    for (const auto support : {archive_read_support_filter_gzip, archive_read_support_filter_bzip2,
                               archive_read_support_filter_xz, archive_read_support_filter_zstd})
      support(archive_.get());
    Check(archive_read_open_filename(archive_.get(), file.c_str(), kBlockBytes));
  }

  // Null after the last.
  archive_entry* Next() {
    // libarchive gives names in the thread's own encoding, and none that it cannot express in that.
    static const locale_t kUtf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    const locale_t before = uselocale(kUtf8);
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    const char* name =
        status == ARCHIVE_OK || status == ARCHIVE_WARN ? archive_entry_pathname(entry) : nullptr;
    name_ = name == nullptr ? "" : name;
    uselocale(before);
    if (status == ARCHIVE_EOF) return nullptr;
    if (status != ARCHIVE_WARN) Check(status);
    return entry;
  }

  const std::string& name() const { return name_; }

  std::string_view Read() {
    const la_ssize_t size = archive_read_data(archive_.get(), block_.data(), block_.size());
    Check(size);
    return {block_.data(), static_cast<size_t>(size)};
  }

 private:
  void Check(int64_t status) const {
    if (status >= 0) return;
    const char* cause = archive_error_string(archive_.get());
    throw InvalidInput(std::string("the archive is damaged: ") +
                       (cause == nullptr ? "it is cut short" : cause));
  }

  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
  std::string name_;
  std::string block_ = std::string(kBlockBytes, '\0');
};

fs::path CheckedPath(const std::string& name, archive_entry* entry) {
  const std::optional<fs::path> path = PathWithin(name);
  const char* link = archive_entry_symlink(entry);
  const char* twin = archive_entry_hardlink(entry);
  if (!path || (link != nullptr && !PathWithin(path->parent_path() / link)) ||
      (twin != nullptr && !PathWithin(twin)))
    throw InvalidInput("the archive has a path that leaves it: " + ToUtf8(name));
  if (archive_entry_is_encrypted(entry) != 0) throw InvalidInput("the archive needs a password");
  return *path;
}

}  // namespace

std::optional<fs::path> PathWithin(std::string name) {
  std::ranges::replace(name, '\\', '/');
  const fs::path path = fs::path(name).lexically_normal();
  if (path.empty() || path.is_absolute() || *path.begin() == ".." || name.find(":/") == 1)
    return std::nullopt;
  return path;
}

bool IsPackedDelivery(const fs::path& file) {
  try {
    std::error_code error;
    return fs::is_regular_file(file, error) && Entries(file).Next() != nullptr;
  } catch (const Error&) {
    return false;
  }
}

void Unpack(const fs::path& file, const fs::path& folder, int64_t most_bytes,
            const CancelCheck& cancelled) {
  const int64_t plausible =
      std::max(kHarmlessBytes, kMostPacking * static_cast<int64_t>(fs::file_size(file)));
  int64_t bytes = 0;
  const auto count = [&](int64_t more) {
    ThrowIfCancelled(cancelled);
    if (more > most_bytes - bytes) {
      throw Error(ErrorCode::kLimitExceeded,
                  fmt::format("the archive holds more than {} MiB (see --max-delivery-mib)",
                              most_bytes >> 20));
    }
    if ((bytes += more) > plausible)
      throw Error(ErrorCode::kLimitExceeded,
                  "the archive would unpack to more than 100 times its size, which no audio does");
  };
  Entries headers(file);
  for (int entries = 0; archive_entry* entry = headers.Next();) {
    if (++entries > kMostEntries)
      throw Error(ErrorCode::kLimitExceeded, "the archive has more than 100000 entries");
    CheckedPath(headers.name(), entry);
    count(archive_entry_size(entry));
  }
  bytes = 0;  // Headers may lie.
  for (Entries entries(file); archive_entry* entry = entries.Next();) {
    const fs::path path = folder / CheckedPath(entries.name(), entry);
    const char* twin = archive_entry_hardlink(entry);
    if (twin == nullptr && archive_entry_filetype(entry) != AE_IFREG) continue;
    std::error_code error;
    fs::create_directories(path.parent_path(), error);
    if (twin != nullptr) {
      fs::create_hard_link(folder / PathWithin(twin).value(), path, error);
      continue;
    }
    std::ofstream out(path, std::ios::binary);
    for (std::string_view block; out && !(block = entries.Read()).empty(); out << block)
      count(std::ssize(block));
    if (!out.flush()) {
      throw Error(ErrorCode::kFailedPrecondition,
                  fmt::format("cannot unpack {} into TMPDIR: {}", ToUtf8(entries.name()),
                              std::generic_category().message(errno)));
    }
  }
}

}  // namespace barkprint::inline delivery
