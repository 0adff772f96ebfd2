#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace barkprint::inline pursuit {

// The .bpa file, as docs/formats.md describes it. Readers throw kInvalidInput with the cause.
inline constexpr int kAtomFileVersion = 1;
inline constexpr int kBlockOverlap = 2048;  // In frames.

struct AtomFileHeader {
  int sample_rate = 0;
  int channels = 0;
  int emphasis_percent = 0;  // Of each sample, that was taken from the next before it was coded.
  uint32_t speakers = 0;     // As the channel mask of a WAV file. 0 for the usual ones.

  // From the start of one block to that of the next.
  int64_t block_frames() const;
  // Throws for a rate or a number of channels that a file cannot have.
  void Check() const;
};

// Without any channel, it ends the file and `frames` is the length of all the audio.
struct AtomBlock {
  int64_t frames = 0;
  std::vector<std::string> channels;  // As PackAtoms gives them.
};

std::string EncodeAtomHeader(const AtomFileHeader& header);
std::string EncodeAtomBlock(const AtomBlock& block);

// Fills its argument as far as the file goes, and returns the bytes that it gave.
using AtomFileSource = std::function<size_t(std::span<char>)>;

AtomFileHeader ReadAtomHeader(const AtomFileSource& source);
AtomBlock ReadAtomBlock(const AtomFileSource& source, const AtomFileHeader& header);

}  // namespace barkprint::inline pursuit
