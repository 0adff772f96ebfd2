#include "core/audio/mono_converter.h"

extern "C" {
#include <libswresample/swresample.h>
}

#include <fmt/core.h>

#include "core/base/error.h"

namespace barkprint {
namespace {

constexpr int kLargestRateRatio = 200;

}  // namespace

void MonoConverter::Start(const SampleLayout& layout) {
  downmixer_.emplace(layout);
  if (sample_rate_ == 0) sample_rate_ = layout.sample_rate;
  if (layout.sample_rate == sample_rate_) return;
  AVChannelLayout mono;
  av_channel_layout_default(&mono, 1);
  SwrContext* resampler = nullptr;
  swr_alloc_set_opts2(&resampler, &mono, AV_SAMPLE_FMT_FLT, sample_rate_, &mono, AV_SAMPLE_FMT_FLT,
                      layout.sample_rate, 0, nullptr);
  resampler_.reset(resampler);
  const bool plausible = layout.sample_rate > sample_rate_ / kLargestRateRatio &&
                         layout.sample_rate / kLargestRateRatio < sample_rate_;
  if (!plausible || resampler == nullptr || swr_init(resampler) < 0) {
    throw InvalidInput(
        fmt::format("the sample rate changes from {} to {} Hz", sample_rate_, layout.sample_rate));
  }
}

void MonoConverter::Push(const SampleLayout& layout, const uint8_t* const* arrays, size_t frames,
                         std::vector<float>& mono) {
  if (downmixer_ && downmixer_->layout() != layout) Flush(mono);
  if (!downmixer_) Start(layout);
  downmixer_->Push(arrays, frames, resampler_ ? unresampled_ : mono);
  if (resampler_) Resample(/*last=*/false, mono);
}

void MonoConverter::PushBytes(const SampleLayout& layout, std::string_view bytes,
                              std::vector<float>& mono) {
  if (downmixer_ && downmixer_->layout() != layout) Flush(mono);
  if (!downmixer_) Start(layout);
  partial_frame_ += bytes;
  const size_t frame_bytes = static_cast<size_t>(layout.channels) * SampleBytes(layout.type);
  const size_t frames = partial_frame_.size() / frame_bytes;
  const auto* array = reinterpret_cast<const uint8_t*>(partial_frame_.data());
  Push(layout, &array, frames, mono);
  partial_frame_.erase(0, frames * frame_bytes);
}

void MonoConverter::Flush(std::vector<float>& mono) {
  if (!downmixer_) return;
  downmixer_->Flush(resampler_ ? unresampled_ : mono);
  if (resampler_) {
    Resample(/*last=*/false, mono);
    Resample(/*last=*/true, mono);
  }
  downmixer_.reset();
  resampler_.reset();
  partial_frame_.clear();
}

void MonoConverter::Resample(bool last, std::vector<float>& mono) {
  const int count = static_cast<int>(unresampled_.size());
  if (count == 0 && !last) return;
  const int room = std::max(0, swr_get_out_samples(resampler_.get(), count));
  const size_t before = mono.size();
  mono.resize(before + room);
  auto* out = reinterpret_cast<uint8_t*>(mono.data() + before);
  const auto* in = reinterpret_cast<const uint8_t*>(unresampled_.data());
  const int made = swr_convert(resampler_.get(), &out, room, last ? nullptr : &in, count);
  mono.resize(before + std::max(0, made));
  unresampled_.clear();
}

}  // namespace barkprint
