#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace barkprint {

enum class SampleType { kUint8, kInt16, kInt32, kInt64, kFloat, kDouble };

inline constexpr int kMostChannels = 64;

struct SampleLayout {
  int sample_rate = 0;
  int channels = 0;
  SampleType type = SampleType::kFloat;
  bool planar = false;  // One array a channel, rather than one for all.

  bool operator==(const SampleLayout&) const = default;
};

int SampleBytes(SampleType type);

// Any samples to mono floats: the mean of the channels or, where they cancel, the loudest one.
// It decides on fixed blocks, so how the input is cut changes nothing.
class Downmixer {
 public:
  // Throws kInvalidInput for a channel count outside 1 to kMostChannels.
  explicit Downmixer(const SampleLayout& layout);

  const SampleLayout& layout() const { return layout_; }

  // Both append to `mono`.
  void Push(const uint8_t* const* arrays, size_t frames, std::vector<float>& mono);
  void Flush(std::vector<float>& mono);

 private:
  void Convert(const uint8_t* const* arrays, int channel, size_t first, size_t count,
               float* out) const;
  void ChooseChannel();

  SampleLayout layout_;
  size_t block_frames_;
  std::vector<float> block_;  // [channel][block_frames_]
  size_t filled_ = 0;
  std::vector<float> channel_energy_;
  float sum_energy_ = 0;
  std::optional<size_t> only_channel_;
};

}  // namespace barkprint
