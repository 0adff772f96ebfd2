#include "core/watermark/chirp_mark.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/error.h"
#include "core/watermark/chip_signal.h"
#include "core/watermark/chirp_code.h"

namespace barkprint::inline watermark {
namespace {

constexpr int kChipsPerSecond = 4410;
constexpr size_t kChipsPerBit = 500;
constexpr size_t kChips = kChirpBits * kChipsPerBit;
// The paper's factor of 0.3, for white noise of which the filter leaves a tenth.
constexpr float kShareOfHost = 0.11F;
constexpr double kLevelSeconds = 0.005;
constexpr int kMostChipsOff = 441;
constexpr int kShifts = 4;  // That are tried within a chip.
constexpr double kLeastChirpScore = 9;
constexpr double kLeastAgreement = 0.72;

std::vector<float> Levels(std::span<const float> samples, double samples_per_second) {
  const auto share = static_cast<float>(1 / (kLevelSeconds * samples_per_second));
  std::vector<float> levels;
  float level = 0;
  for (const float sample : samples) levels.push_back(level += share * (std::abs(sample) - level));
  return levels;
}

// The host's bass is most of the noise, and a loud passage holds no more of the mark than a soft.
std::vector<float> Whitened(const std::vector<float>& matches) {
  std::vector<float> white(matches.size());
  for (size_t i = 1; i + 1 < matches.size(); ++i)
    white[i] = matches[i] - (matches[i - 1] + matches[i + 1]) / 2;
  const std::vector<float> levels = Levels(white, kChipsPerSecond);
  for (size_t i = 0; i < white.size(); ++i)
    white[i] = std::clamp(white[i] / (levels[i] + 1e-9F), -3.0F, 3.0F);
  return white;
}

std::vector<Correlation> Despread(std::span<const float> values, int64_t first,
                                  const std::vector<int8_t>& chips) {
  std::vector<Correlation> bits(kChirpBits);
  for (int64_t start = 0; first + start < std::ssize(values); start += kChipsPerBit) {
    Correlation& bit = bits[start / kChipsPerBit % kChirpBits];
    const int8_t* signs = &chips[start % kChips];
    const int64_t end = std::min<int64_t>(kChipsPerBit, std::ssize(values) - first - start);
    for (int64_t i = std::max<int64_t>(0, -first - start); i < end; ++i)
      bit.Add(values[first + start + i] * static_cast<float>(signs[i]));
  }
  return bits;
}

// At the delay that gives them the most energy, as the first chirp shows it.
std::vector<Correlation> BitsOf(std::span<const float> heard, int sample_rate, const MarkKey& key) {
  const std::vector<int8_t> chips = key.Signs("chirp", kChips);
  std::vector<Correlation> best(kChirpBits);
  double most = 0;
  for (int shift = 0; shift < kShifts; ++shift) {
    const std::vector<float> values =
        Whitened(MatchChips(heard, static_cast<double>(kChipsPerSecond) / sample_rate,
                            static_cast<double>(shift) / kShifts));
    const auto first_chirp = std::span(values).first(std::min(values.size(), kChips));
    for (int first = -kMostChipsOff; first <= kMostChipsOff; ++first) {
      double energy = 0;
      for (const Correlation& bit : Despread(first_chirp, first, chips))
        energy += bit.score() * bit.score();
      if (energy > most) best = Despread(values, first, chips);
      most = std::max(most, energy);
    }
  }
  return best;
}

// A chirp that is close to the true one scores too, so most of the bits must also agree.
std::optional<Mark> Checked(uint32_t id, const std::vector<Correlation>& bits) {
  const std::vector<int8_t> signs = ChirpBits(id);
  Correlation all;
  int balance = 0;
  for (int i = 0; i < kChirpBits; ++i) {
    all = {all.sum + bits[i].sum * signs[i], all.squares + bits[i].squares};
    if (bits[i].sum != 0) balance += bits[i].sum * signs[i] > 0 ? 1 : -1;
  }
  const double score = std::abs(all.score());
  const double agreement = 0.5 + 0.5 * std::abs(balance) / kChirpBits;
  if (score < kLeastChirpScore || agreement < kLeastAgreement) return std::nullopt;
  return Mark{.id = id, .confidence = agreement, .score = score};
}

}  // namespace

std::vector<float> ChirpMark(std::span<const float> host, const MarkKey& key,
                             const MarkingOptions& options) {
  if (options.id >= kChirpMessages)
    throw InvalidInput("a chirp carries 8 bits: give an id up to ff");
  std::vector<int8_t> chips = key.Signs("chirp", kChips);
  const std::vector<int8_t> bits = ChirpBits(options.id);
  for (size_t i = 0; i < kChips; ++i)
    chips[i] = static_cast<int8_t>(chips[i] * bits[i / kChipsPerBit]);
  std::vector<float> mark = Levels(host, options.sample_rate);
  for (size_t i = 0; i < mark.size(); ++i) {
    mark[i] *= kShareOfHost * static_cast<float>(options.strength) *
               ChipSignal(chips, static_cast<double>(i) * kChipsPerSecond / options.sample_rate);
  }
  return mark;
}

ChirpReading ReadChirpMark(std::span<const float> heard, int sample_rate, const MarkKey& key) {
  const std::vector<Correlation> bits = BitsOf(heard, sample_rate, key);
  ChirpReading reading;
  for (const Correlation& bit : bits) reading.bits.push_back(static_cast<float>(bit.score()));
  for (const auto estimate : {ChirpByPolynomialPhase, ChirpByHoughRadon}) {
    const std::optional<Mark> mark = Checked(estimate(reading.bits), bits);
    if (mark && (!reading.mark || mark->score > reading.mark->score)) reading.mark = mark;
  }
  if (reading.mark) reading.mark->end_seconds = static_cast<double>(heard.size()) / sample_rate;
  return reading;
}

}  // namespace barkprint::inline watermark
