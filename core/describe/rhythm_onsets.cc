#include "core/describe/rhythm_onsets.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/fingerprint/fingerprinter.h"

namespace barkprint::inline describe {
namespace {

constexpr double kWindowSeconds = 0.06;  // Three cycles of mains hum, which then seems steady.
constexpr double kLowestCenterHz = 26;
constexpr double kHighestCenterHz = 9795;
constexpr double kTopHz = 11000;

// What lies this far below the strongest band, or below full scale, is no onset.
constexpr float kAudibleRangeDb = 50;
constexpr float kQuietestDb = -100;

double MelOf(double hertz) { return std::log1p(hertz / 700); }
double HertzOfMel(double mel) { return 700 * std::expm1(mel); }

// Glasberg and Moore's equivalent rectangular bandwidth. Its logarithm spaces the bands.
double ErbAt(double hertz) { return 24.7 + 0.108 * hertz; }

// The magnitude response of a gammatone filter of the 4th order.
double GammatoneGain(int band, double hertz) {
  const double width =
      ErbAt(kLowestCenterHz) *
      std::pow(ErbAt(kHighestCenterHz) / ErbAt(kLowestCenterHz), band / (kRhythmBands - 1.0));
  const double center = (width - ErbAt(0)) / (ErbAt(1) - ErbAt(0));
  return std::pow(1 + std::pow((hertz - center) / (1.019 * width), 2), -2);
}

std::vector<float> HannWindow(int sample_rate) {
  CheckSampleRate(sample_rate);
  std::vector<float> window(std::lround(kWindowSeconds * sample_rate));
  const auto size = static_cast<double>(window.size());
  for (size_t i = 0; i < window.size(); ++i)
    window[i] = std::pow(std::sin(std::numbers::pi * (i + 0.5) / size), 2) * 2 / size;
  return window;
}

}  // namespace

OnsetDetector::OnsetDetector(int sample_rate, Sink sink)
    : sample_rate_(sample_rate),
      sink_(std::move(sink)),
      window_(HannWindow(sample_rate)),
      block_(std::bit_ceil(window_.size())),
      spectrum_(block_.size() / 2 + 1),
      fft_(Fft::Kind::kRealForward, static_cast<int>(block_.size())) {
  const double mel_step = MelOf(kTopHz) / (kMelBands + 1);
  Onsets totals{};
  for (int mel = 0; mel < kMelBands; ++mel) {
    for (size_t bin = 1; bin < spectrum_.size(); ++bin) {
      const double hertz = static_cast<double>(bin) * sample_rate / block_.size();
      const double weight = 1 - std::abs(MelOf(hertz) / mel_step - (mel + 1));
      if (weight <= 0) continue;
      if (mel_bands_[mel].weights.empty()) mel_bands_[mel].first_bin = bin;
      mel_bands_[mel].weights.push_back(weight);
    }
    for (int band = 0; band < kRhythmBands; ++band)
      totals[band] += shares_[mel][band] = GammatoneGain(band, HertzOfMel((mel + 1) * mel_step));
  }
  for (Onsets& shares : shares_)
    std::ranges::transform(shares, totals, shares.begin(), std::divides());
}

void OnsetDetector::Push(std::span<const float> samples) {
  waiting_.insert(waiting_.end(), samples.begin(), samples.end());
  const auto start_of = [this](int64_t frame) { return frame * sample_rate_ / kOnsetRate; };
  const int64_t first = start_of(frames_);
  for (; start_of(frames_) - first + window_.size() <= waiting_.size(); ++frames_)
    Emit(Levels(&waiting_[start_of(frames_) - first]));
  waiting_.erase(waiting_.begin(), waiting_.begin() + (start_of(frames_) - first));
}

OnsetDetector::MelValues OnsetDetector::Levels(const float* samples) {
  std::transform(window_.begin(), window_.end(), samples, block_.begin(), std::multiplies());
  fft_(block_.data(), spectrum_.data());
  MelValues levels{};
  for (int mel = 0; mel < kMelBands; ++mel) {
    const Complex* bin = &spectrum_[mel_bands_[mel].first_bin];
    float power = 0;
    for (const float weight : mel_bands_[mel].weights) {
      power += weight * (bin->real() * bin->real() + bin->imag() * bin->imag());
      ++bin;
    }
    levels[mel] = std::isnormal(power) ? 10 * std::log10(power) : kQuietestDb;
  }
  return levels;
}

// Ellis's onset strength, the rise of the mel spectrum in dB, as each gammatone filter sees it.
void OnsetDetector::Emit(const MelValues& levels) {
  const MelValues before = std::exchange(previous_, levels);
  if (frames_ == 0) return;
  const float strongest = std::max(std::ranges::max(levels), std::ranges::max(before));
  const float floor = std::max(strongest - kAudibleRangeDb, kQuietestDb);
  Onsets onsets{};
  for (int mel = 0; mel < kMelBands; ++mel) {
    const float rise = std::max(0.0F, levels[mel] - std::max(before[mel], floor));
    for (int band = 0; band < kRhythmBands; ++band) onsets[band] += shares_[mel][band] * rise;
  }
  sink_(onsets);
}

Autocorrelator::Autocorrelator(int length)
    : values_(std::bit_ceil(2U * length)),
      spectrum_(values_.size() / 2 + 1),
      fft_(Fft::Kind::kRealForward, static_cast<int>(values_.size())),
      length_(length) {}

std::span<const float> Autocorrelator::operator()(std::span<const float> frame, Spectrum of) {
  const float mean = std::reduce(frame.begin(), frame.end()) / static_cast<float>(frame.size());
  std::ranges::fill(values_, 0);
  std::ranges::transform(frame, values_.begin(), [mean](float value) { return value - mean; });
  fft_(values_.data(), spectrum_.data());
  // The power spectrum is real and even, so the forward transform inverts it too.
  const size_t size = values_.size();
  for (size_t bin = 0; bin < spectrum_.size(); ++bin) {
    const Complex value = spectrum_[bin];
    const float power = value.real() * value.real() + value.imag() * value.imag();
    values_[bin] = values_[(size - bin) % size] = of == Spectrum::kPower ? power : std::sqrt(power);
  }
  fft_(values_.data(), spectrum_.data());
  for (int lag = 0; lag < length_; ++lag) values_[lag] = spectrum_[lag].real() / size;
  return std::span(values_).first(length_);
}

}  // namespace barkprint::inline describe
