#include "core/index/saved_index.h"

#include "core/base/bytes.h"
#include "core/base/draft_file.h"
#include "core/base/sha256.h"
#include "core/fingerprint/checksum.h"
#include "core/index/embedding.h"

namespace barkprint::inline index {
namespace {

using File = std::unique_ptr<FILE, int (*)(FILE*)>;

constexpr int kNumberBytes = 4;
constexpr int kStampBytes = 8;

std::string Signature() { return "Barkprint index 3\n" + Sha256::Of(Embedding::BuiltIn().model()); }

std::string Read(FILE* file, size_t size) {
  std::string bytes(size, '\0');
  bytes.resize(std::fread(bytes.data(), 1, size, file));
  return bytes;
}

void Write(const std::string& bytes, FILE* file) {
  std::fwrite(bytes.data(), 1, bytes.size(), file);
}

// Of the file's first `size` bytes, as it is stored. Leaves the file after them.
std::string FileChecksum(FILE* file, size_t size) {
  std::rewind(file);
  uint32_t sum = 0;
  std::string bytes(size_t{1} << 18, '\0');
  for (size_t count = 0;
       (count = std::fread(bytes.data(), 1, std::min(size, bytes.size()), file)) > 0; size -= count)
    sum = Checksum(sum, {bytes.data(), count});
  std::string stored;
  PutBigEndian(sum, kNumberBytes, stored);
  return stored;
}

}  // namespace

void SaveIndex(const SavedIndex& index, const std::filesystem::path& path) {
  DraftFile draft(path);
  FILE* file = draft.file();
  std::string header = Signature();
  PutBigEndian(index.stamps.size(), kNumberBytes, header);
  for (const auto& [key, stamp] : index.stamps) {
    PutBigEndian(key, kNumberBytes, header);
    PutBigEndian(stamp, kStampBytes, header);
  }
  Write(header, file);
  index.frames->Write(file);
  // Rewinding for the checksum would clear an error, which Commit reports.
  if (std::fflush(file) != 0 || std::ferror(file) != 0) return draft.Commit();
  const std::string checksum = FileChecksum(file, std::ftell(file));
  std::fseek(file, 0, SEEK_END);
  Write(checksum, file);
  draft.Commit();
}

std::optional<SavedIndex> LoadIndex(const std::filesystem::path& path) {
  const File file(std::fopen(path.c_str(), "rbe"), std::fclose);
  const std::string signature = Signature();
  if (!file || Read(file.get(), signature.size()) != signature) return std::nullopt;
  const std::string checksum =
      FileChecksum(file.get(), std::filesystem::file_size(path) - kNumberBytes);
  if (Read(file.get(), kNumberBytes) != checksum) return std::nullopt;
  std::fseek(file.get(), std::ssize(signature), SEEK_SET);
  const uint64_t count = ByteReader(Read(file.get(), kNumberBytes)).BigEndian(kNumberBytes);
  const std::string stamps = Read(file.get(), count * (kNumberBytes + kStampBytes));
  SavedIndex index;
  for (ByteReader reader(stamps); !reader.empty();) {
    const auto key = static_cast<TrackKey>(reader.BigEndian(kNumberBytes));
    index.stamps[key] = reader.BigEndian(kStampBytes);
  }
  index.frames = std::make_shared<FrameIndex>(file.get());
  return index;
}

}  // namespace barkprint::inline index
