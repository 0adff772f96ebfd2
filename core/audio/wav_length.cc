#include "core/audio/wav_length.h"

#include <algorithm>
#include <cstring>

namespace barkprint {
namespace {

constexpr int64_t kFileHeader = 12;
constexpr int64_t kChunkHeader = 8;
constexpr int kMostChunks = 1000;

struct Chunk {
  std::string name;
  int64_t end = 0;
};

std::optional<Chunk> ChunkAt(ByteSource& source, int64_t position) {
  source.Seek(position);
  const std::string_view header = source.Peek(kChunkHeader);
  if (header.size() < kChunkHeader) return std::nullopt;
  uint32_t size = 0;
  std::memcpy(&size, &header[4], sizeof(size));
  return Chunk{std::string(header.substr(0, 4)), position + kChunkHeader + size};
}

// Whether what follows the samples is the end of the file, another chunk, or a tag.
bool EndsSamples(ByteSource& source, int64_t position) {
  const std::optional<Chunk> next = ChunkAt(source, position);
  if (!next || next->name.starts_with("ID3") || next->name.starts_with("TAG") ||
      next->name == "APET") {
    return true;
  }
  const auto printable = [](char letter) { return letter >= ' ' && letter <= '~'; };
  return std::ranges::all_of(next->name, printable) && next->end <= *source.size();
}

bool CheckLength(ByteSource& source) {
  int64_t position = kFileHeader;
  for (int count = 0; count < kMostChunks; ++count) {
    const std::optional<Chunk> chunk = ChunkAt(source, position);
    if (!chunk) break;
    position = chunk->end + chunk->end % 2;
    // Some writers leave out the padding byte.
    if (chunk->name == "data")
      return EndsSamples(source, position) || EndsSamples(source, chunk->end);
  }
  return true;
}

}  // namespace

bool IsWav(std::string_view head) {
  return head.size() >= kFileHeader && head.starts_with("RIFF") && head.substr(8, 4) == "WAVE";
}

bool WavLengthIsRight(ByteSource& source) {
  if (!source.size()) return false;
  const bool right = CheckLength(source);
  source.Seek(0);
  return right;
}

}  // namespace barkprint
