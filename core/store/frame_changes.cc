#include "core/store/frame_changes.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/base/bytes.h"

namespace barkprint::inline store {
namespace {

constexpr uint8_t kFrameSection = 1;
constexpr uint8_t kChangeSection = 9;
constexpr size_t kWidthBytes = (kBands + 1) / 2;
static_assert(kScales == sizeof(uint64_t));

// Leaves the reader at the first section, which is the frame if there is one.
ByteReader SectionsOf(std::string_view piece) {
  ByteReader reader(piece);
  reader.Varint();
  reader.Take(2);
  return reader;
}

std::string ChangeOf(const Frame& before, const Frame& after) {
  std::string change(kWidthBytes, '\0');
  for (int band = 0; band < kBands; ++band) {
    std::array<int8_t, kScales> steps{};
    unsigned sizes = 0;
    for (int scale = 0; scale < kScales; ++scale) {
      steps[scale] =
          static_cast<int8_t>(after[band * kScales + scale] - before[band * kScales + scale]);
      sizes |= steps[scale] < 0 ? ~steps[scale] : steps[scale];
    }
    const auto width = static_cast<int>(std::bit_width(sizes)) + 1;
    change[band / 2] = static_cast<char>(change[band / 2] | width << band % 2 * 4);
    uint64_t packed = 0;
    for (int scale = 0; scale < kScales; ++scale)
      packed |= static_cast<uint64_t>(steps[scale] + (1 << (width - 1))) << scale * width;
    change.append(reinterpret_cast<const char*>(&packed), width);
  }
  return change;
}

// Moves eight fields of `width` bits into a byte each, by halving three times.
uint64_t Spread(uint64_t packed, int width) {
  const auto halve = [&](int bits, int to, uint64_t ones) {
    const uint64_t low = ((uint64_t{1} << bits) - 1) * ones;
    packed = (packed & low) | (packed >> bits & low) << to;
  };
  halve(4 * width, 32, 1);
  halve(2 * width, 16, 0x0000000100000001);
  halve(width, 8, 0x0001000100010001);
  return packed;
}

void ApplyChange(std::string_view change, Frame& frame) {
  std::array<uint8_t, kWidthBytes + kFrameValues + sizeof(uint64_t)> bytes{};
  change.copy(reinterpret_cast<char*>(bytes.data()), kWidthBytes + kFrameValues);
  Frame steps;
  Frame middles;
  size_t at = kWidthBytes;
  for (size_t band = 0; band < kBands; ++band) {
    const int width = bytes[band / 2] >> band % 2 * 4 & 15;
    if (width < 1 || width > 8) throw InvalidInput("a frame's change has a wrong width");
    uint64_t packed = 0;
    std::memcpy(&packed, &bytes[at], sizeof(packed));
    at += width;
    packed = Spread(packed, width);
    std::memcpy(&steps[band * kScales], &packed, kScales);
    std::memset(&middles[band * kScales], 1 << (width - 1), kScales);
  }
  if (at != change.size()) throw InvalidInput("a frame's change has a wrong size");
  for (size_t i = 0; i < frame.size(); ++i) frame[i] += steps[i] - middles[i];
}

}  // namespace

std::string WithFrameChange(std::string piece, std::optional<Frame>& latest) {
  const std::optional<Frame> before = latest;
  FollowFrame(piece, latest);
  ByteReader sections = SectionsOf(piece);
  const size_t start = piece.size() - sections.rest().size();
  if (!before || sections.empty() || sections.Byte() != kFrameSection) return piece;
  sections.Sized();
  std::string section(1, kChangeSection);
  PutSized(ChangeOf(*before, *latest), section);
  const size_t size = piece.size() - sections.rest().size() - start;
  return section.size() < size ? piece.replace(start, size, section) : piece;
}

bool FollowFrame(std::string_view piece, std::optional<Frame>& latest) {
  ByteReader sections = SectionsOf(piece);
  const uint8_t section = sections.empty() ? 0 : sections.Byte();
  if (section == kFrameSection)
    sections.Sized().copy(reinterpret_cast<char*>(latest.emplace().data()), kFrameValues);
  if (section != kChangeSection) return false;
  if (!latest) throw InvalidInput("a frame's change follows no frame");
  ApplyChange(sections.Sized(), *latest);
  return true;
}

}  // namespace barkprint::inline store
