#pragma once

#include "core/watermark/mark.h"

namespace barkprint::inline watermark {

// Adds a mark to its host. It holds the mark below a share of the host's level at each moment,
// which leaves silence silent and spares an attack its echo, and it turns the sum down where that
// would reach full scale.
class MarkMixer {
 public:
  MarkMixer(const MarkingOptions& options, float most_share, FrameSink sink);

  // Both are interleaved, and of one size.
  void Push(std::span<const float> host, std::span<const float> mark);
  void Finish();

 private:
  struct Gains {
    float of_mark = 1;
    float of_sum = 1;
  };

  Gains MostGains(size_t first) const;
  void Mix(size_t first);

  size_t channels_;
  size_t block_;  // In samples.
  float most_share_;
  FrameSink sink_;
  std::vector<float> host_;
  std::vector<float> mark_;
  bool started_ = false;
  Gains gains_;  // At the start of host_.
};

}  // namespace barkprint::inline watermark
