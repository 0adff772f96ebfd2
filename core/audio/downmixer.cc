#include "core/audio/downmixer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <numeric>

#include "core/base/dot.h"
#include "core/base/error.h"

namespace barkprint {
namespace {

constexpr int kBlocksPerSecond = 4;
constexpr size_t kEnergyStride = 7;
constexpr float kEnergyKept = 0.97F;  // From one block to the next.

// The energy of the channels' sum over the sum of their energies: 1 for unrelated channels.
// Wide stereo gets down to 0.5, and must still be averaged, as a mono copy of it would be.
constexpr float kCancelling = 0.3F;
constexpr float kAddingAgain = 0.5F;

template <typename Sample>
void ToFloats(const uint8_t* bytes, size_t stride, size_t count, float zero, float scale,
              float* out) {
  const auto at = [&](size_t index) {
    Sample sample;
    std::memcpy(&sample, bytes + index * sizeof(Sample), sizeof(Sample));
    return (static_cast<float>(sample) - zero) * scale;
  };
  // The compiler vectorizes a loop whose stride it knows.
  if (stride == 1) {
    for (size_t i = 0; i < count; ++i) out[i] = at(i);
  } else {
    for (size_t i = 0; i < count; ++i) out[i] = at(i * stride);
  }
}

}  // namespace

int SampleBytes(SampleType type) {
  if (type == SampleType::kUint8) return 1;
  if (type == SampleType::kInt16) return 2;
  return type == SampleType::kInt32 || type == SampleType::kFloat ? 4 : 8;
}

Downmixer::Downmixer(const SampleLayout& layout)
    : layout_(layout), block_frames_(std::clamp(layout.sample_rate / kBlocksPerSecond, 1, 48000)) {
  if (layout.channels < 1 || layout.channels > kMostChannels) {
    throw InvalidInput(
        fmt::format("{} channels is outside 1 to {} channels", layout.channels, kMostChannels));
  }
  if (layout.channels > 1) block_.resize(block_frames_ * layout.channels);
  channel_energy_.resize(layout.channels);
}

void Downmixer::Convert(const uint8_t* const* arrays, int channel, size_t first, size_t count,
                        float* out) const {
  const size_t stride = layout_.planar ? 1 : layout_.channels;
  const size_t index = first * stride + (layout_.planar ? 0 : channel);
  const uint8_t* bytes = arrays[layout_.planar ? channel : 0] + index * SampleBytes(layout_.type);
  switch (layout_.type) {
    case SampleType::kUint8:
      return ToFloats<uint8_t>(bytes, stride, count, 128, 0x1p-7F, out);
    case SampleType::kInt16:
      return ToFloats<int16_t>(bytes, stride, count, 0, 0x1p-15F, out);
    case SampleType::kInt32:
      return ToFloats<int32_t>(bytes, stride, count, 0, 0x1p-31F, out);
    case SampleType::kInt64:
      return ToFloats<int64_t>(bytes, stride, count, 0, 0x1p-63F, out);
    case SampleType::kFloat:
      return ToFloats<float>(bytes, stride, count, 0, 1, out);
    case SampleType::kDouble:
      return ToFloats<double>(bytes, stride, count, 0, 1, out);
  }
}

void Downmixer::Push(const uint8_t* const* arrays, size_t frames, std::vector<float>& mono) {
  if (layout_.channels == 1) {
    mono.resize(mono.size() + frames);
    Convert(arrays, 0, 0, frames, mono.data() + mono.size() - frames);
    return;
  }
  for (size_t done = 0; done < frames;) {
    const size_t count = std::min(frames - done, block_frames_ - filled_);
    for (int channel = 0; channel < layout_.channels; ++channel) {
      Convert(arrays, channel, done, count, &block_[channel * block_frames_ + filled_]);
    }
    done += count;
    filled_ += count;
    if (filled_ == block_frames_) Flush(mono);
  }
}

void Downmixer::ChooseChannel() {
  const size_t channels = channel_energy_.size();
  std::vector<float> taken((filled_ + kEnergyStride - 1) / kEnergyStride);
  std::vector<float> sums(taken.size());
  for (size_t channel = 0; channel < channels; ++channel) {
    const float* samples = &block_[channel * block_frames_];
    for (size_t i = 0; i < taken.size(); ++i) sums[i] += taken[i] = samples[i * kEnergyStride];
    channel_energy_[channel] = channel_energy_[channel] * kEnergyKept + Dot(taken, taken);
  }
  sum_energy_ = sum_energy_ * kEnergyKept + Dot(sums, sums);
  const float separate = std::accumulate(channel_energy_.begin(), channel_energy_.end(), 0.0F);
  if (sum_energy_ > kAddingAgain * separate) {
    only_channel_.reset();
  } else if (sum_energy_ < kCancelling * separate && !only_channel_) {
    only_channel_ = std::ranges::max_element(channel_energy_) - channel_energy_.begin();
  }
}

void Downmixer::Flush(std::vector<float>& mono) {
  if (filled_ == 0) return;
  ChooseChannel();
  const float* first = &block_[only_channel_.value_or(0) * block_frames_];
  mono.insert(mono.end(), first, first + filled_);
  if (!only_channel_) {
    const size_t channels = channel_energy_.size();
    float* out = mono.data() + mono.size() - filled_;
    for (size_t channel = 1; channel < channels; ++channel) {
      const float* samples = &block_[channel * block_frames_];
      const float scale = channel + 1 == channels ? 1 / static_cast<float>(channels) : 1;
      for (size_t i = 0; i < filled_; ++i) out[i] = (out[i] + samples[i]) * scale;
    }
  }
  filled_ = 0;
}

}  // namespace barkprint
