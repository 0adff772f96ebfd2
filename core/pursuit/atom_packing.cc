#include "core/pursuit/atom_packing.h"

#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numbers>

#include "core/base/bytes.h"

namespace barkprint::inline pursuit {
namespace {

constexpr int kPhaseBits = 5;
constexpr int kPhases = 1 << kPhaseBits;
constexpr int kLevelsPerOctave = 4;
constexpr int kLevelOfOne = 128;
constexpr int kHighestLevel = 255;
constexpr int kMostGapBits = 40;

int LevelOf(std::complex<float> amplitude) {
  return static_cast<int>(
      std::clamp(std::round(kLevelsPerOctave * std::log2(std::abs(amplitude))) + kLevelOfOne, 0.0F,
                 float{kHighestLevel}));
}

int PhaseOf(std::complex<float> amplitude) {
  return static_cast<int>(std::lround(std::arg(amplitude) * kPhases / 2 / std::numbers::pi) +
                          kPhases) %
         kPhases;
}

std::complex<float> AmplitudeOf(int level, int phase) {
  return std::complex<float>(
      std::polar(std::exp2(static_cast<double>(level - kLevelOfOne) / kLevelsPerOctave),
                 2 * std::numbers::pi * phase / kPhases));
}

// Bits that no coder can shrink, the lowest first.
class BitWriter {
 public:
  void Put(uint64_t value, int bits) {
    for (int bit = 0; bit < bits; ++bit, ++count_) {
      if (count_ % 8 == 0) bytes_.push_back(0);
      bytes_.back() = static_cast<char>(bytes_.back() | (value >> bit & 1) << count_ % 8);
    }
  }

  const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
  size_t count_ = 0;
};

class BitReader {
 public:
  explicit BitReader(std::string_view bytes) : bytes_(bytes) {}

  uint64_t Take(int bits) {
    uint64_t value = 0;
    for (int bit = 0; bit < bits; ++bit, ++count_) {
      if (count_ % 8 == 0) byte_ = bytes_.Byte();
      value |= static_cast<uint64_t>(byte_ >> count_ % 8 & 1) << bit;
    }
    return value;
  }

 private:
  ByteReader bytes_;
  uint8_t byte_ = 0;
  size_t count_ = 0;
};

std::string Deflated(std::string bytes) {
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, -MAX_WBITS, MAX_MEM_LEVEL, Z_HUFFMAN_ONLY);
  std::string packed(deflateBound(&stream, bytes.size()) + 16, '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  const int result = deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  if (result != Z_STREAM_END) throw Error(ErrorCode::kInternal, "zlib failed");
  return packed;
}

std::string Inflated(std::string packed) {
  z_stream stream{};
  inflateInit2(&stream, -MAX_WBITS);
  std::string bytes(std::min(kMostPackedAtoms, 8 * packed.size()),
                    '\0');  // A code has a bit or more.
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = packed.size();
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = bytes.size();
  const int result = inflate(&stream, Z_FINISH);
  bytes.resize(stream.total_out);
  inflateEnd(&stream);
  if (result != Z_STREAM_END) throw InvalidInput("a block cannot be unpacked");
  return bytes;
}

}  // namespace

std::complex<float> Quantized(std::complex<float> amplitude) {
  const int level = LevelOf(amplitude);
  return level == 0 ? 0 : AmplitudeOf(level, PhaseOf(amplitude));
}

std::string PackAtoms(std::span<const Atom> atoms) {
  if (atoms.empty()) return "";
  const int64_t last = std::ranges::max(atoms, {}, &Atom::centre).centre();
  // Places and phases, by level and octave.
  std::map<std::pair<int, int>, std::vector<std::pair<int64_t, int>>> groups;
  for (const Atom& atom : atoms) {
    groups[{LevelOf(atom.amplitude), atom.octave}].emplace_back(
        int64_t{atom.bin} * FramesIn(last, atom.octave) + atom.frame, PhaseOf(atom.amplitude));
  }
  std::string counts;
  std::string widths;
  BitWriter bits;
  const int lowest = groups.begin()->first.first;
  const int highest = groups.rbegin()->first.first;
  for (int group = lowest * kOctaves; group < (highest + 1) * kOctaves; ++group) {
    auto& members = groups[{group / kOctaves, group % kOctaves + 1}];
    PutVarint(members.size(), counts);
    std::ranges::sort(members);
    int64_t before = 0;
    for (const auto& [place, phase] : members) {
      const uint64_t gap = place - before + 1;
      const auto width = static_cast<int>(std::bit_width(gap)) - 1;
      widths.push_back(static_cast<char>(width));
      bits.Put(gap, width);
      bits.Put(phase, kPhaseBits);
      before = place;
    }
  }
  std::string bytes = {static_cast<char>(lowest), static_cast<char>(highest)};
  PutVarint(last, bytes);
  PutSized(Deflated(counts), bytes);
  PutSized(Deflated(widths), bytes);
  return bytes + bits.bytes();
}

std::vector<Atom> UnpackAtoms(std::string_view bytes, int64_t length) {
  std::vector<Atom> atoms;
  if (bytes.empty()) return atoms;
  ByteReader reader(bytes);
  const int lowest = reader.Byte();
  const int highest = reader.Byte();
  const auto last = static_cast<int64_t>(reader.Varint());
  if (last > length + kAtomReach) throw InvalidInput("an atom lies outside its block");
  const std::string count_bytes = Inflated(std::string(reader.Sized()));
  const std::string width_bytes = Inflated(std::string(reader.Sized()));
  ByteReader counts(count_bytes);
  ByteReader widths(width_bytes);
  BitReader bits(reader.rest());
  for (int group = lowest * kOctaves; group < (highest + 1) * kOctaves; ++group) {
    Atom atom{.octave = group % kOctaves + 1};
    const int frames = FramesIn(last, atom.octave);
    uint64_t place = 0;
    for (uint64_t left = counts.Varint(); left > 0; --left) {
      const int width = std::min<int>(widths.Byte(), kMostGapBits);
      place += (uint64_t{1} << width) + bits.Take(width) - 1;
      atom.frame = static_cast<int>(place % frames);
      if (place / frames > static_cast<uint64_t>(atom.scale()) ||
          atom.frame >= FramesIn(length, atom.octave))
        throw InvalidInput("an atom lies outside its block");
      atom.bin = static_cast<int>(place / frames);
      atom.amplitude = AmplitudeOf(group / kOctaves, static_cast<int>(bits.Take(kPhaseBits)));
      atoms.push_back(atom);
    }
  }
  return atoms;
}

}  // namespace barkprint::inline pursuit
