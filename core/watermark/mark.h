#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace barkprint::inline watermark {

// A mark that was read, and where.
struct Mark {
  uint32_t id = 0;
  double start_seconds = 0;
  double end_seconds = 0;
  double confidence = 0;
  double score = 0;  // In standard deviations of unmarked audio.
};

struct MarkingOptions {
  uint32_t id = 0;
  double strength = 1;  // Scales the mark's amplitude.
  int sample_rate = 0;
  int channels = 1;
};

// Takes interleaved samples of whole frames.
using FrameSink = std::function<void(std::span<const float>)>;

// Gives its sink as many frames as it was given, with the mark in them. One thread at a time.
class Marker {
 public:
  virtual ~Marker() = default;

  virtual void Push(std::span<const float> frames) = 0;
  virtual void Finish() = 0;
};

}  // namespace barkprint::inline watermark
