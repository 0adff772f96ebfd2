#pragma once

#include <optional>

#include "core/watermark/mark.h"
#include "core/watermark/mark_key.h"

namespace barkprint::inline watermark {

// A chirp's bits, each spread over keyed noise below 2.2 kHz that follows the host's level. One
// chirp takes 20 s, and carries an id of 8 bits.

// The mark to add to a mono host. Throws kInvalidInput for too large an id.
std::vector<float> ChirpMark(std::span<const float> host, const MarkKey& key,
                             const MarkingOptions& options);

struct ChirpReading {
  std::vector<float> bits;  // The score of each, in either polarity.
  std::optional<Mark> mark;
};

// Needs no original, but `heard` must start within 0.1 s of where the marked audio does.
ChirpReading ReadChirpMark(std::span<const float> heard, int sample_rate, const MarkKey& key);

}  // namespace barkprint::inline watermark
