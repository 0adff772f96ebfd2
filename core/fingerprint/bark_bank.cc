#include "core/fingerprint/bark_bank.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numbers>

#include "core/base/mutex.h"
#include "core/fingerprint/carriers.h"
#include "core/fingerprint/kernels.h"

namespace barkprint {
namespace {

constexpr double kSlopeHz = 40;
constexpr size_t kCachedBanks = 32;
constexpr size_t kMostSpareScratch = 16;

// For each second: the sizes that FFTW is quickest at. The last holds the top band, 6 semitones up.
constexpr std::array<int, 7> kBandRates = {kEnvelopeRate, 640, 768, 1024, 1280, 1536, 1792};
constexpr int kLargestBand = kBandRates.back() * kLongestBlockSeconds;

// The gains of a channel's outermost 4 Hz. A sheer edge would ring alike in all audio.
std::vector<float> ChannelSlope(int block_seconds) {
  std::vector<float> gains(size_t{4} * block_seconds);
  const double step = std::numbers::pi / 2 / static_cast<double>(gains.size());
  for (double bin = 0.5; float& gain : gains)
    gain = static_cast<float>(std::pow(std::sin(step * bin++), 2));
  return gains;
}

}  // namespace

struct BarkBank::Scratch {
  AlignedVector<Complex> packed;  // The transform of the pairs, and later the baseband.
  AlignedVector<Complex> spectrum;
  AlignedVector<Complex> bins = AlignedVector<Complex>(kLargestBand);
  AlignedVector<Complex> analytic = AlignedVector<Complex>(kLargestBand);
  AlignedVector<Complex> pair = AlignedVector<Complex>(kLargestBand);
  AlignedVector<float> first_power = AlignedVector<float>(kLargestBand);
  AlignedVector<float> second_power = AlignedVector<float>(kLargestBand);
  AlignedVector<float> envelopes =
      AlignedVector<float>(size_t{kBands + 1} * kLongestBlockSeconds * kEnvelopeRate);
  AlignedVector<Complex> channels =
      AlignedVector<Complex>(size_t{kCarrierChannels} * kLongestBlockSeconds * kCarrierHz);
};

std::shared_ptr<BarkBank::Scratch> BarkBank::BorrowScratch() {
  static Mutex mutex;  // Guards spare. Clang checks no local variable.
  static std::vector<std::unique_ptr<Scratch>> spare;
  const auto give_back = [](Scratch* returned) {
    std::unique_ptr<Scratch> scratch(returned);
    const Lock lock(mutex);
    if (spare.size() < kMostSpareScratch) spare.push_back(std::move(scratch));
  };
  Lock lock(mutex);
  std::unique_ptr<Scratch> scratch;
  if (!spare.empty()) {
    scratch = std::move(spare.back());
    spare.pop_back();
  }
  lock.unlock();
  return {(scratch ? std::move(scratch) : std::make_unique<Scratch>()).release(), give_back};
}

std::shared_ptr<const BarkBank> BarkBank::For(int sample_rate, int semitones, int block_seconds) {
  static Mutex mutex;  // Guards cache.
  static std::deque<std::pair<std::array<int, 3>, std::shared_ptr<const BarkBank>>> cache;
  const std::array key = {sample_rate, semitones, block_seconds};
  const Lock lock(mutex);
  for (const auto& [cached_key, bank] : cache) {
    if (cached_key == key) return bank;
  }
  if (cache.size() == kCachedBanks) cache.pop_front();
  return cache.emplace_back(key, std::make_shared<BarkBank>(sample_rate, semitones, block_seconds))
      .second;
}

double BarkBank::HighestHz(int semitones) {
  return kBandEdgesHz.back() * std::exp2(semitones / 12.0) + kSlopeHz / 2;
}

BarkBank::BarkBank(int sample_rate, int semitones, int block_seconds)
    : seconds_(block_seconds),
      envelope_size_(seconds_ * kEnvelopeRate),
      half_(sample_rate * seconds_ / 2),
      gain_(std::numbers::sqrt2_v<float> / static_cast<float>(4 * half_)),
      forward_(Fft::Kind::kComplexForward, half_),
      envelope_inverse_(Fft::Kind::kComplexInverse, envelope_size_),
      channel_inverse_(Fft::Kind::kComplexInverse, seconds_ * kCarrierHz),
      channel_slope_(ChannelSlope(seconds_)),
      baseband_(MakeBand(kSlopeHz, kBasebandRate - kSlopeHz / 2, seconds_ * kBasebandRate)) {
  const double pitch = std::exp2(semitones / 12.0);
  const auto edge = [pitch](int band) { return kBandEdgesHz[band] * pitch; };
  for (int first = 0, last = 0; first < kBands; first = ++last) {
    // Wide bands are low-passed in pairs, which must have one size.
    if (SizeFor(edge(first + 1) - edge(first)) > envelope_size_ && last + 1 < kBands) ++last;
    for (int band = first; band <= last; ++band)
      bands_.push_back(MakeBand(edge(band), edge(band + 1), SizeFor(edge(last + 1) - edge(last))));
  }
  const double highest_hz = std::max<double>(HighestHz(semitones), kBasebandRate);
  for (int bin = 1; bin < half_ && bin <= highest_hz * seconds_; ++bin)
    turns_.emplace_back(std::polar<double>(gain_, -std::numbers::pi * (0.5 + 1.0 * bin / half_)));
}

// Squaring doubles the bandwidth; at this size none of it folds back below 256 Hz.
int BarkBank::SizeFor(double width_hz) const {
  return seconds_ *
         *std::ranges::lower_bound(kBandRates, width_hz + kSlopeHz + kEnvelopeRate / 2.0);
}

BarkBank::Band BarkBank::MakeBand(double low_hz, double high_hz, int size) const {
  Band band{.first_bin = std::max(1, static_cast<int>((low_hz - kSlopeHz / 2) * seconds_)),
            .size = size,
            .inverse = Fft(Fft::Kind::kComplexInverse, size),
            .forward = Fft(Fft::Kind::kComplexForward, size)};
  const int end_bin = std::min(half_, static_cast<int>((high_hz + kSlopeHz / 2) * seconds_));
  band.bins = std::max(0, end_bin - band.first_bin);
  for (int bin = band.first_bin; bin < end_bin; ++bin) {
    const double hz = static_cast<double>(bin) / seconds_;
    const double inside = std::min(hz - low_hz, high_hz - hz) / kSlopeHz + 0.5;
    if (inside < 1)
      (hz < (low_hz + high_hz) / 2 ? band.rising : band.falling)
          .push_back(static_cast<float>(std::sin(std::numbers::pi / 2 * std::max(inside, 0.0))));
  }
  return band;
}

void BarkBank::Band::Cut(const Complex* spectrum, Complex* out) const {
  if (bins > 0 && out != spectrum + first_bin) std::copy_n(spectrum + first_bin, bins, out);
  for (size_t i = 0; i < rising.size(); ++i) out[i] *= rising[i];
  out += bins - falling.size();
  for (size_t i = 0; i < falling.size(); ++i) out[i] *= falling[i];
}

// Leaves the band's analytic signal in scratch.analytic.
void BarkBank::Analyze(const Band& band, Scratch& scratch) {
  band.Cut(scratch.spectrum.data(), scratch.bins.data());
  std::fill_n(scratch.bins.data() + band.bins, band.size - band.bins, Complex());
  band.inverse(scratch.bins.data(), scratch.analytic.data());
}

// Cuts the envelopes of two bands of one size off at 256 Hz, as the two parts of one signal.
void BarkBank::LowPassPair(const Band& first, const Band& second, Scratch& scratch,
                           float* out) const {
  const int kept = envelope_size_ / 2;
  const int size = first.size;
  Analyze(first, scratch);
  SquaredMagnitudes(scratch.analytic.data(), size, scratch.first_power.data());
  if (&second != &first) Analyze(second, scratch);
  SquaredMagnitudes(scratch.analytic.data(), size, scratch.second_power.data());
  // Rounding leaks one part into the other, so both are brought to the same level.
  const float first_sum = Sum(scratch.first_power.data(), size);
  const float second_sum = Sum(scratch.second_power.data(), size);
  const auto inverse = [](float sum) { return sum > 1e-30F ? 1 / sum : 0.0F; };
  Interleave(scratch.first_power.data(), inverse(first_sum), scratch.second_power.data(),
             inverse(second_sum), size, scratch.pair.data());
  first.forward(scratch.pair.data(), scratch.bins.data());
  scratch.bins[kept] = (scratch.bins[kept] + scratch.bins[size - kept]) / 2.0F;
  std::copy_n(&scratch.bins[size - kept + 1], kept - 1, &scratch.bins[kept + 1]);
  envelope_inverse_(scratch.bins.data(), scratch.pair.data());
  Deinterleave(scratch.pair.data(), envelope_size_, first_sum / static_cast<float>(size), out,
               second_sum / static_cast<float>(size), out + envelope_size_);
}

const float* BarkBank::Envelopes(const float* block, Scratch& scratch) const {
  const auto make_room = [this](AlignedVector<Complex>& values, size_t size) {
    values.resize(std::max({values.size(), size, static_cast<size_t>(baseband_.size)}));
  };
  make_room(scratch.packed, half_);
  make_room(scratch.spectrum, turns_.size() + 1);
  forward_(reinterpret_cast<const Complex*>(block), scratch.packed.data());
  UnpackBins(&scratch.packed[1], &scratch.packed[half_ - 1], gain_, turns_.data(), turns_.size(),
             &scratch.spectrum[1]);
  for (size_t index = 0; index < kBands; ++index) {
    const Band& band = bands_[index];
    float* out = &scratch.envelopes[index * envelope_size_];
    if (band.size == envelope_size_) {
      Analyze(band, scratch);
      SquaredMagnitudes(scratch.analytic.data(), band.size, out);
    } else {
      // A band without a partner writes the next row too, which is then written again.
      if (index + 1 < kBands) ++index;
      LowPassPair(band, bands_[index], scratch, out);
    }
  }
  return scratch.envelopes.data();
}

std::span<const Complex> BarkBank::Channels(Scratch& scratch) const {
  const int size = seconds_ * kCarrierHz;
  Complex* bins = scratch.bins.data();
  for (int channel = 0; channel < kCarrierChannels; ++channel) {
    const int first = LowerEdgeHz(channel) * seconds_;
    const int held = std::clamp(half_ - first, 0, size);
    std::fill(std::copy_n(&scratch.spectrum[first], held, bins), bins + size, Complex());
    for (size_t i = 0; i < channel_slope_.size(); ++i) {
      bins[i] *= channel_slope_[i];
      bins[size - 1 - i] *= channel_slope_[i];
    }
    channel_inverse_(bins, &scratch.channels[channel * size]);
  }
  return {scratch.channels.data(), size_t{kCarrierChannels} * size};
}

std::span<const Complex> BarkBank::Baseband(Scratch& scratch) const {
  const Band& band = baseband_;
  Complex* bins = scratch.spectrum.data();
  std::fill_n(bins, band.first_bin, Complex());
  band.Cut(bins, bins + band.first_bin);
  std::fill(bins + band.first_bin + band.bins, bins + band.size, Complex());
  band.inverse(bins, scratch.packed.data());
  return {scratch.packed.data(), static_cast<size_t>(band.size)};
}

}  // namespace barkprint
