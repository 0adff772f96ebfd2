#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/audio/downmixer.h"
#include "core/audio/ffmpeg.h"

namespace barkprint {

// Samples whose rate, channels or type may change midway, to mono at one rate.
class MonoConverter {
 public:
  // With a rate of 0, the first samples set it.
  explicit MonoConverter(int sample_rate = 0) : sample_rate_(sample_rate) {}

  int sample_rate() const { return sample_rate_; }

  // All three append to `mono`.
  void Push(const SampleLayout& layout, const uint8_t* const* arrays, size_t frames,
            std::vector<float>& mono);
  // Interleaved bytes, which may be cut within a sample.
  void PushBytes(const SampleLayout& layout, std::string_view bytes, std::vector<float>& mono);
  void Flush(std::vector<float>& mono);

 private:
  void Start(const SampleLayout& layout);
  void Resample(bool last, std::vector<float>& mono);

  int sample_rate_;
  std::optional<Downmixer> downmixer_;
  Ffmpeg<SwrContext> resampler_;  // Only while the rate differs.
  std::vector<float> unresampled_;
  std::string partial_frame_;
};

}  // namespace barkprint
