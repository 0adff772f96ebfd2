#include "core/fingerprint/envelope_stage.h"

#include <algorithm>
#include <limits>

namespace barkprint {
namespace {

constexpr int kHalfSecond = kEnvelopeRate / 2;

// Audio is padded and tapered toward its mean, so that a constant offset makes no step.
float Mean(const float* samples, int64_t count) {
  constexpr int64_t kStride = 5;
  double sum = 0;
  int taken = 0;
  for (int64_t i = 0; i < count; i += kStride, ++taken) sum += samples[i];
  return taken == 0 ? 0 : static_cast<float>(sum / taken);
}

}  // namespace

EnvelopeStage::EnvelopeStage(int sample_rate, int semitones, Sink sink, BasebandSink baseband_sink,
                             Blocks blocks)
    : sample_rate_(sample_rate),
      block_seconds_(blocks.seconds),
      halves_per_hop_(blocks.half_seconds_apart),
      bank_(BarkBank::For(sample_rate, semitones, blocks.seconds)),
      sink_(std::move(sink)),
      baseband_sink_(std::move(baseband_sink)),
      ring_(static_cast<size_t>(sample_rate) * blocks.seconds),
      taper_(sample_rate / 8) {
  for (size_t i = 0; i < taper_.size(); ++i) {
    const float x = (static_cast<float>(i) + 0.5F) / static_cast<float>(taper_.size());
    taper_[i] = x * x * (3 - 2 * x);
  }
}

int64_t EnvelopeStage::BlockStart() const {
  const int64_t quarters = (blocks_ + 1) * halves_per_hop_ * 2 + 1 - 4 * block_seconds_;
  return quarters * sample_rate_ / 4;
}

void EnvelopeStage::Write(std::span<const float> samples) {
  const size_t at = written_ % ring_.size();
  const size_t before_wrap = std::min(samples.size(), ring_.size() - at);
  std::copy_n(samples.data(), before_wrap, ring_.data() + at);
  std::copy_n(samples.data() + before_wrap, samples.size() - before_wrap, ring_.data());
  written_ += std::ssize(samples);
}

void EnvelopeStage::Push(std::span<const float> samples) {
  while (!samples.empty()) {
    const size_t missing = BlockStart() + std::ssize(ring_) - written_;
    const size_t taken = std::min(missing, samples.size());
    Write(samples.first(taken));
    samples = samples.subspan(taken);
    if (taken == missing) ProcessBlock(std::numeric_limits<int64_t>::max());
  }
}

void EnvelopeStage::Finish() {
  const int64_t envelope_end = written_ * kEnvelopeRate / sample_rate_;
  const float padding = Mean(ring_.data(), std::min(written_, std::ssize(ring_)));
  while (blocks_ * halves_per_hop_ * kHalfSecond < envelope_end) {
    Write(std::vector<float>(BlockStart() + std::ssize(ring_) - written_, padding));
    ProcessBlock(envelope_end);
  }
  second_.samples = static_cast<int>(envelope_end % kEnvelopeRate);
  if (second_.samples > 0) sink_(second_);
}

void EnvelopeStage::ProcessBlock(int64_t envelope_end) {
  // The block starts and ends at the seam, a quarter of a second from a half second: neither
  // taper of an eighth wraps around the ring. The next block needs the tail untouched.
  float* seam = &ring_[(BlockStart() + std::ssize(ring_)) % ring_.size()];
  const int64_t length = std::ssize(taper_);
  const std::vector<float> tail(seam - length, seam);
  if (BlockStart() < 0)
    std::fill(seam, ring_.data() + ring_.size(), Mean(ring_.data(), sample_rate_));
  const float mean = Mean(seam - length, 2 * length);
  for (int64_t i = 0; i < length; ++i) seam[i] = mean + (seam[i] - mean) * taper_[i];
  for (int64_t i = 0; i < length; ++i) seam[-1 - i] = mean + (seam[-1 - i] - mean) * taper_[i];
  const std::shared_ptr<BarkBank::Scratch> scratch = BarkBank::BorrowScratch();
  const float* envelopes = bank_->Envelopes(ring_.data(), *scratch);
  std::copy(tail.begin(), tail.end(), seam - length);

  if (baseband_sink_) {
    const int64_t samples = std::min<int64_t>(
        halves_per_hop_ * kHalfSecond, envelope_end - blocks_ * halves_per_hop_ * kHalfSecond);
    const std::span<const Complex> channels = bank_->Channels(*scratch);
    baseband_sink_(bank_->Baseband(*scratch), channels,
                   static_cast<int>(samples * kTicksPerSecond / kEnvelopeRate));
  }
  const int64_t size = block_seconds_ * kEnvelopeRate;
  for (int64_t half = blocks_ * halves_per_hop_; half < (blocks_ + 1) * halves_per_hop_; ++half) {
    if (half * kHalfSecond >= envelope_end) break;
    const float* from = envelopes + half * kHalfSecond % size;
    for (size_t band = 0; band < kBands; ++band) {
      std::copy_n(from + band * size, kHalfSecond, &second_.power[band][half % 2 * kHalfSecond]);
    }
    if (half % 2 == 1 && (half + 1) * kHalfSecond <= envelope_end) sink_(second_);
  }
  ++blocks_;
}

}  // namespace barkprint
