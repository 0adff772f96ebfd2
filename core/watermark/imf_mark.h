#pragma once

#include <optional>

#include "core/watermark/mark.h"
#include "core/watermark/mark_key.h"

namespace barkprint::inline watermark {

// Spread spectrum on a carrier at the host's instantaneous mean frequency: 32 bits, at 5 a second.

// The mark to add to a mono host.
std::vector<float> ImfMark(std::span<const float> host, const MarkKey& key,
                           const MarkingOptions& options);

struct ImfReading {
  std::vector<double>
      bits;  // The score of each bit in turn, from the original's start. 1 is above 0.
  std::optional<Mark> mark;
};

// `heard` may be a part of the marked original, and has its sample rate.
ImfReading ReadImfMark(std::span<const float> heard, std::span<const float> original,
                       int sample_rate, const MarkKey& key);

}  // namespace barkprint::inline watermark
