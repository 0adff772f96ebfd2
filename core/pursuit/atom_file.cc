#include "core/pursuit/atom_file.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/bytes.h"
#include "core/fingerprint/checksum.h"
#include "core/pursuit/atom_signal.h"

namespace barkprint::inline pursuit {
namespace {

constexpr std::string_view kMagic =
    "\x89"
    "BPA";
constexpr int kBlockSeconds = 5;
constexpr int kHighestRate = 768'000;
constexpr int kMostChannels = 64;
constexpr uint64_t kMostRecordBytes = 1 << 26;
constexpr size_t kChunkBytes = 1 << 16;

std::string Record(std::string_view body) {
  std::string bytes;
  PutBigEndian(body.size(), 4, bytes);
  PutBigEndian(Checksum(0, body), 4, bytes);
  return bytes.append(body);
}

std::string Take(const AtomFileSource& source, size_t size) {
  std::string bytes;
  for (size_t filled = 0; filled < size;) {
    bytes.resize(std::min(size, filled + kChunkBytes));
    const size_t count = source(std::span(bytes).subspan(filled));
    if (count == 0) throw InvalidInput("the file is cut off");
    filled += count;
  }
  return bytes;
}

std::string ReadRecord(const AtomFileSource& source) {
  const uint64_t size = ByteReader(Take(source, 4)).BigEndian(4);
  const uint64_t sum = ByteReader(Take(source, 4)).BigEndian(4);
  std::string body = size <= kMostRecordBytes ? Take(source, size) : "";
  if (body.empty() || Checksum(0, body) != sum) throw InvalidInput("the file is damaged");
  return body;
}

}  // namespace

int64_t AtomFileHeader::block_frames() const {
  return std::max(kBlockSeconds * sample_rate, 2 * AtomSignal::kMargin);
}

void AtomFileHeader::Check() const {
  if (sample_rate < 1 || sample_rate > kHighestRate || channels < 1 || channels > kMostChannels ||
      emphasis_percent > 99) {
    throw InvalidInput(
        fmt::format("atoms are for up to {} channels at up to {} Hz", kMostChannels, kHighestRate));
  }
}

std::string EncodeAtomHeader(const AtomFileHeader& header) {
  std::string body;
  PutBigEndian(header.sample_rate, 3, body);
  body += {static_cast<char>(header.channels), static_cast<char>(header.emphasis_percent)};
  PutBigEndian(header.speakers, 4, body);
  return std::string(kMagic) + static_cast<char>(kAtomFileVersion) + Record(body);
}

std::string EncodeAtomBlock(const AtomBlock& block) {
  std::string body;
  PutVarint(block.frames, body);
  for (const std::string& channel : block.channels) PutSized(channel, body);
  return Record(body);
}

AtomFileHeader ReadAtomHeader(const AtomFileSource& source) {
  if (Take(source, kMagic.size()) != kMagic) throw InvalidInput("it is no .bpa file");
  if (const int version = ByteReader(Take(source, 1)).Byte(); version != kAtomFileVersion)
    throw InvalidInput(fmt::format("it has version {} of the format: upgrade Barkprint", version));
  const std::string body = ReadRecord(source);
  ByteReader reader(body);
  const AtomFileHeader header{static_cast<int>(reader.BigEndian(3)), reader.Byte(), reader.Byte(),
                              static_cast<uint32_t>(reader.BigEndian(4))};
  header.Check();
  return header;
}

AtomBlock ReadAtomBlock(const AtomFileSource& source, const AtomFileHeader& header) {
  const std::string body = ReadRecord(source);
  ByteReader reader(body);
  AtomBlock block{static_cast<int64_t>(reader.Varint())};
  if (reader.empty()) return block;
  if (block.frames > header.block_frames() + kBlockOverlap)
    throw InvalidInput("a block is too long");
  for (int channel = 0; channel < header.channels; ++channel)
    block.channels.emplace_back(reader.Sized());
  return block;
}

}  // namespace barkprint::inline pursuit
