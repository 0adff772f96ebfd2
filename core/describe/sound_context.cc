#include "core/describe/sound_context.h"
#include "core/base/dot.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace barkprint::inline describe {
namespace {

constexpr size_t kSubframes = 250;
constexpr std::array<size_t, 5> kBandEdges = {1, 4, 13, 42, SoundContext::kBins};  // Of 31 Hz.
constexpr std::array<size_t, 3> kLagsBack = {2, 5, 12};
constexpr size_t kShortestBeat = 15;
constexpr size_t kLongestBeat = 150;

float MeanOf(const std::vector<float>& values) {
  return std::reduce(values.begin(), values.end()) / static_cast<float>(values.size());
}

// The 10th, 50th and 90th.
std::array<float, 3> Percentiles(std::vector<float> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  const auto low = values.begin() + std::ssize(values) / 10;
  const auto high = values.begin() + std::ssize(values) * 9 / 10;
  std::nth_element(values.begin(), middle, values.end());
  const float median = *middle;
  std::nth_element(values.begin(), low, middle);
  std::nth_element(middle, high, values.end());
  return {*low, median, *high};
}

// The best autocorrelation of the rises, at the lag of a beat or a bar.
double BeatOf(const std::vector<float>& levels) {
  std::vector<float> rises(levels.size());
  for (size_t i = 2; i < levels.size(); ++i) rises[i] = std::max(0.0F, levels[i] - levels[i - 2]);
  const float mean = MeanOf(rises);
  for (float& rise : rises) rise -= mean;
  float best = 0;
  for (size_t lag = kShortestBeat; lag < std::min(kLongestBeat, rises.size()); ++lag)
    best = std::max(best, Dot(std::span(rises).subspan(lag), rises));
  return best / (Dot(rises, rises) + 1e-3);
}

}  // namespace

void SoundContext::Add(std::span<const float> powers, std::span<const float> logs) {
  Subframe& subframe = subframes_.emplace_back();
  for (size_t band = 0; band < kBands; ++band)
    subframe.levels[band] = std::log(
        std::reduce(powers.data() + kBandEdges[band], powers.data() + kBandEdges[band + 1]));
  Detail& detail = details_.emplace_front();
  for (size_t i = 0; i < detail.size(); ++i)
    detail[i] = 2 * logs[i + 4] - logs[i + 2] - logs[i + 6];
  const float scale = 1 / std::sqrt(Dot(detail, detail) + 0.1F);
  for (float& value : detail) value *= scale;
  for (size_t i = 0; i < kLags; ++i)
    subframe.likeness[i] = Dot(detail, details_[std::min(kLagsBack[i], details_.size() - 1)]);
  if (details_.size() > kLagsBack.back()) details_.pop_back();
  if (subframes_.size() > kSubframes) subframes_.pop_front();
}

void SoundContext::AppendTo(std::vector<double>& features) const {
  static_assert(4 * kBands + (kBands - 1) + 3 * kLags + 2 == kContextFeatures);
  const auto series = [this](const auto& value_of) {
    std::vector<float> values(subframes_.size());
    std::ranges::transform(subframes_, values.begin(), value_of);
    return values;
  };
  std::array<float, kBands> highs{};
  for (size_t band = 0; band < kBands; ++band) {
    const std::vector<float> levels =
        series([band](const Subframe& one) { return one.levels[band]; });
    const auto [low, median, high] = Percentiles(levels);
    float roughness = 0;
    for (size_t i = 1; i < levels.size(); ++i) roughness += std::abs(levels[i] - levels[i - 1]);
    features.insert(features.end(),
                    {std::log(median - low + 0.1), std::log(high - median + 0.1), BeatOf(levels),
                     std::log(roughness / static_cast<double>(levels.size()) + 0.02)});
    highs[band] = high;
  }
  for (size_t band = 1; band < kBands; ++band) features.push_back(highs[band] - highs[band - 1]);
  for (size_t lag = 0; lag < kLags; ++lag)
    std::ranges::copy(Percentiles(series([lag](const Subframe& one) { return one.likeness[lag]; })),
                      std::back_inserter(features));
  features.push_back(BeatOf(series(
      [](const Subframe& one) { return std::reduce(one.levels.begin(), one.levels.end()); })));
  features.push_back(static_cast<double>(subframes_.size()) / kSubframes);
}

}  // namespace barkprint::inline describe
