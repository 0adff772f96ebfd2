#include "core/watermark/imf_mark.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/fingerprint/fft.h"
#include "core/watermark/chip_signal.h"

namespace barkprint::inline watermark {
namespace {

constexpr int kBits = 32;
constexpr int kImfChipsPerSecond = 3000;  // So the noise reaches up to 1.5 kHz.
constexpr size_t kImfChipsPerBit = 600;
constexpr size_t kImfChips = kBits * kImfChipsPerBit;
constexpr double kImfWindowSeconds = 0.023;
constexpr double kBelowNoiseDb = 5;
constexpr double kBelowToneDb = 24;
constexpr double kPowerOfChips = 0.743;
constexpr double kLeastImfScore = 9.5;
constexpr double kLeastBitScore = 4.5;
constexpr int kSecondsToAlignBy = 10;

struct Window {
  double hertz = 0;  // The mean frequency.
  double amplitude = 0;
};

// A window whose spectrum has more than half the greatest entropy is noise, which masks better.
Window Describe(const AlignedVector<Complex>& spectrum, double power, double bin_hertz) {
  double total = 0;
  double moment = 0;
  double weighted_logs = 0;
  for (size_t bin = 0; bin < spectrum.size(); ++bin) {
    const double energy = std::norm(spectrum[bin]);
    total += energy;
    moment += energy * static_cast<double>(bin);
    weighted_logs += energy > 0 ? energy * std::log2(energy) : 0;
  }
  if (!(total > 0)) return {};
  const bool is_noise = std::log2(total) - weighted_logs / total > std::log2(spectrum.size()) / 2;
  const double share = std::pow(10, -(is_noise ? kBelowNoiseDb : kBelowToneDb) / 10);
  return {bin_hertz * moment / total, std::sqrt(2 * power * share / kPowerOfChips)};
}

// With the amplitude that the host masks.
std::vector<float> Carrier(std::span<const float> host, int sample_rate) {
  const int size = Fft::QuickSize(static_cast<int>(kImfWindowSeconds * sample_rate));
  const Fft fft(Fft::Kind::kRealForward, size);
  AlignedVector<float> windowed(size);
  AlignedVector<Complex> spectrum(size / 2 + 1);
  std::vector<float> carrier;
  for (size_t first = 0; first < host.size(); first += size) {
    const auto block = host.subspan(first, std::min<size_t>(size, host.size() - first));
    for (int i = 0; i < size; ++i) {
      const auto weight = static_cast<float>(0.5 - 0.5 * std::cos(2 * std::numbers::pi * i / size));
      windowed[i] = i < std::ssize(block) ? weight * block[i] : 0;
    }
    fft(windowed.data(), spectrum.data());
    const double power = std::inner_product(block.begin(), block.end(), block.begin(), 0.0) / size;
    const Window window = Describe(spectrum, power, static_cast<double>(sample_rate) / size);
    // Each window starts anew, or another decoder's rounding would add up to another phase.
    double phase = 0;
    for (size_t i = 0; i < block.size(); ++i) {
      carrier.push_back(static_cast<float>(window.amplitude * std::sin(phase)));
      phase += 2 * std::numbers::pi * window.hertz / sample_rate;
    }
  }
  return carrier;
}

// The sample of `original` at which `heard` starts, by their whitened cross-correlation.
int64_t OffsetOf(std::span<const float> heard, std::span<const float> original) {
  const int size = Fft::QuickSize(static_cast<int>(heard.size() + original.size()));
  const auto spectrum_of = [size](std::span<const float> samples) {
    AlignedVector<float> padded(size);
    std::ranges::copy(samples, padded.begin());
    AlignedVector<Complex> spectrum(size / 2 + 1);
    Fft(Fft::Kind::kRealForward, size)(padded.data(), spectrum.data());
    return spectrum;
  };
  AlignedVector<Complex> cross = spectrum_of(original);
  std::ranges::transform(cross, spectrum_of(heard), cross.begin(), [](Complex a, Complex b) {
    return a * std::conj(b) / std::sqrt(std::abs(a * b) + 1e-12F);
  });
  AlignedVector<float> by_offset(size);
  Fft(Fft::Kind::kRealInverse, size)(cross.data(), by_offset.data());
  const int64_t best =
      std::ranges::max_element(by_offset, {}, [](float value) { return std::abs(value); }) -
      by_offset.begin();
  return best < std::ssize(original) ? best : best - size;
}

// What is left without the original, at whatever gain and polarity.
std::vector<float> WithoutHost(std::span<const float> heard, std::span<const float> original) {
  const double power =
      std::inner_product(original.begin(), original.end(), original.begin(), 1e-12);
  const auto gain = static_cast<float>(
      std::inner_product(heard.begin(), heard.end(), original.begin(), 0.0) / power);
  std::vector<float> rest(heard.size());
  for (size_t i = 0; i < heard.size(); ++i)
    rest[i] = std::copysign(1.0F, gain) * (heard[i] - gain * original[i]);
  return rest;
}

std::optional<Mark> MarkOf(const std::array<Correlation, kBits>& bits) {
  Mark mark;
  double weakest = HUGE_VAL;
  Correlation all;
  for (const Correlation& bit : bits) {
    mark.id = 2 * mark.id + (bit.sum > 0 ? 1 : 0);
    weakest = std::min(weakest, std::abs(bit.score()));
    all = {all.sum + std::abs(bit.sum), all.squares + bit.squares};
  }
  mark.score = all.score();
  mark.confidence = 1 - std::exp(-weakest * weakest / 2);
  return mark.score >= kLeastImfScore && weakest >= kLeastBitScore ? std::optional(mark)
                                                                   : std::nullopt;
}

}  // namespace

std::vector<float> ImfMark(std::span<const float> host, const MarkKey& key,
                           const MarkingOptions& options) {
  std::vector<int8_t> chips = key.Signs("imf", kImfChips);
  for (size_t i = 0; i < kImfChips; ++i) {
    if ((options.id >> (kBits - 1 - i / kImfChipsPerBit) & 1) == 0)
      chips[i] = static_cast<int8_t>(-chips[i]);
  }
  std::vector<float> mark = Carrier(host, options.sample_rate);
  for (size_t i = 0; i < mark.size(); ++i) {
    mark[i] *= static_cast<float>(options.strength) *
               ChipSignal(chips, static_cast<double>(i) * kImfChipsPerSecond / options.sample_rate);
  }
  return mark;
}

ImfReading ReadImfMark(std::span<const float> heard, std::span<const float> original,
                       int sample_rate, const MarkKey& key) {
  const size_t to_align =
      std::min(heard.size(), static_cast<size_t>(kSecondsToAlignBy) * sample_rate);
  const int64_t offset = OffsetOf(heard.first(to_align), original);
  const size_t skipped = std::min<size_t>(std::max<int64_t>(0, -offset), heard.size());
  const size_t first = std::max<int64_t>(0, offset);
  const size_t count = std::min(heard.size() - skipped, original.size() - first);
  std::vector<float> rest =
      WithoutHost(heard.subspan(skipped, count), original.subspan(first, count));
  const std::vector<float> carrier = Carrier(original, sample_rate);
  // Loud windows must not drown the others, so only the carrier's sign is used.
  for (size_t i = 0; i < count; ++i)
    rest[i] *= carrier[first + i] == 0 ? 0 : std::copysign(1.0F, carrier[first + i]);
  const double step = static_cast<double>(kImfChipsPerSecond) / sample_rate;
  const std::vector<float> matches = MatchChips(rest, step, static_cast<double>(first) * step);
  const std::vector<int8_t> chips = key.Signs("imf", kImfChips);
  std::array<Correlation, kBits> of_id{};
  std::vector<Correlation> in_turn(matches.size() / kImfChipsPerBit + 1);
  for (size_t i = 0; i < matches.size(); ++i) {
    const double value =
        std::copysign(std::sqrt(std::abs(matches[i])), matches[i]) * chips[i % kImfChips];
    of_id[i % kImfChips / kImfChipsPerBit].Add(value);
    in_turn[i / kImfChipsPerBit].Add(value);
  }
  ImfReading reading{.mark = MarkOf(of_id)};
  for (const Correlation& bit : in_turn) reading.bits.push_back(bit.score());
  if (reading.mark) {
    reading.mark->start_seconds = static_cast<double>(skipped) / sample_rate;
    reading.mark->end_seconds = static_cast<double>(skipped + count) / sample_rate;
  }
  return reading;
}

}  // namespace barkprint::inline watermark
