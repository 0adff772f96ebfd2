#include "core/describe/excerpts.h"

#include <cmath>
#include <numeric>

#include "core/base/error.h"
#include "core/fingerprint/fingerprinter.h"
#include "core/fingerprint/kernels.h"

namespace barkprint::inline describe {
namespace {

constexpr int kLength = kExcerptRate * kExcerptSeconds;
constexpr size_t kMostKept = 16;
constexpr double kQuietestExcerpt = 1e-9;

bool IsSilent(const Excerpts::Samples& samples) {
  return std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0) <
         kQuietestExcerpt * kLength;
}

void Append(std::span<const float> samples, const SampleLayout& layout, MonoConverter& converter,
            std::vector<float>& out) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(samples.data());
  converter.Push(layout, &bytes, samples.size(), out);
}

}  // namespace

Excerpts::Excerpts(int sample_rate) : layout_{.sample_rate = sample_rate, .channels = 1} {
  CheckSampleRate(sample_rate);
}

void Excerpts::Push(std::span<const float> samples) {
  if (!AllWithin(samples.data(), samples.size(), 1e5F))
    throw InvalidInput("the audio holds samples that are NaN, infinite or far above full scale");
  Append(samples, layout_, resampler_, waiting_);
  Drain();
}

void Excerpts::Drain() {
  while (waiting_.size() >= kLength) {
    if (seen_++ % stride_ == 0) kept_.emplace_back(waiting_.begin(), waiting_.begin() + kLength);
    waiting_.erase(waiting_.begin(), waiting_.begin() + kLength);
    if (kept_.size() <= kMostKept) continue;
    for (size_t i = 1; 2 * i < kept_.size(); ++i) kept_[i] = std::move(kept_[2 * i]);
    kept_.resize(kept_.size() / 2 + 1);
    stride_ *= 2;
  }
}

std::vector<Excerpts::Samples> Excerpts::Finish() {
  resampler_.Flush(waiting_);
  Drain();
  if (kept_.empty() && waiting_.size() < kLength / 2)
    throw InvalidInput("these features need at least 2.5 s of audio");
  std::erase_if(kept_, IsSilent);
  if (kept_.empty() && waiting_.size() >= kLength / 2 && !IsSilent(waiting_))
    kept_.push_back(waiting_);
  if (kept_.empty()) throw InvalidInput("a class needs sound, and the audio is silent");
  return std::move(kept_);
}

Excerpts::Samples Halved(std::span<const float> excerpt) {
  MonoConverter converter(kExcerptRate / 2);
  Excerpts::Samples halved;
  Append(excerpt, {.sample_rate = kExcerptRate, .channels = 1}, converter, halved);
  converter.Flush(halved);
  return halved;
}

}  // namespace barkprint::inline describe
