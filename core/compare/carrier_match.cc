#include "core/compare/carrier_match.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "core/compare/carrier_variance.h"
#include "core/fingerprint/carriers.h"

namespace barkprint::inline compare {
namespace {

// The clocks of a player and a recorder differ by up to 400 ppm.
constexpr double kCoarseDriftStep = 50e-6;
constexpr double kFineDriftStep = kCoarseDriftStep / 8;
const double kPriceOfDrift = std::log(kDrifts);

// How a response's energy falls off before and after the direct sound, in seconds.
struct Shape {
  double rise;
  double decay;
};
constexpr std::array<Shape, 2> kShapes = {{{0.03, 0.02}, {0.03, 0.12}}};  // A wire, and a room.

// The energy of a weak and a strong response after a second, where chance gives each delay 1.
constexpr std::array<double, 2> kStrengths = {2, 8};
constexpr double kGrowthWithSeconds = 0.7;  // As a power. A channel's later seconds are fainter.
constexpr int kMostSeconds = 8;             // Further ones make no response more telling.

constexpr float kLeastAtFirstLook = 8;

// Two held tones that beat within a channel are the same sound wherever they come from.
constexpr float kMostOfBestChannel = 10;

using Odds = std::array<std::array<ResponseOdds, 2>, kShapes.size()>;

// The frames' window gives chance more power at the short delays.
Lanes PowersOfChance() {
  Lanes powers{};
  for (int first = 0; first < kCarrierBins; ++first) {
    for (int second = 0; second < kCarrierBins; ++second) {
      const float both = FrameWindow(first) * FrameWindow(second);
      powers[(first - second + kCarrierBins + kEarlyDelays) % kCarrierBins] += both * both;
    }
  }
  const float mean = std::reduce(powers.begin(), powers.end()) / kCarrierBins;
  for (float& power : powers) power /= mean;
  return powers;
}

// Each delay's value is complex and normal, with more variance if the recording is there.
ResponseOdds OddsOf(const Shape& shape, double energy) {
  std::array<double, kCarrierBins> shares{};
  for (int delay = -kEarlyDelays; double& share : shares) {
    share = std::exp((delay < 0 ? delay / shape.rise : -delay / shape.decay) / kCarrierHz);
    ++delay;
  }
  const double total = std::reduce(shares.begin(), shares.end());
  const Lanes chance = PowersOfChance();
  ResponseOdds odds;
  for (int delay = 0; delay < kCarrierBins; ++delay) {
    const double added = energy * shares[delay] / total;
    odds.weights[delay] = static_cast<float>(added / (1 + added) / chance[delay]);
    odds.constant -= static_cast<float>(std::log1p(added));
  }
  return odds;
}

const Odds& OddsFor(std::span<const CarrierPair> channel) {
  static const std::array<Odds, kMostSeconds> kBySeconds = [] {
    std::array<Odds, kMostSeconds> all;
    for (int seconds = 1; Odds & odds : all) {
      for (size_t shape = 0; shape < kShapes.size(); ++shape) {
        for (size_t strength = 0; strength < kStrengths.size(); ++strength)
          odds[shape][strength] =
              OddsOf(kShapes[shape], kStrengths[strength] * std::pow(seconds, kGrowthWithSeconds));
      }
      ++seconds;
    }
    return all;
  }();
  return kBySeconds[std::min<size_t>(channel.size(), kMostSeconds) - 1];
}

// Evenly spaced drifts, and what undoes a second of each in each channel.
struct Drifts {
  Drifts(double middle, double step) noexcept {
    for (int lane = 0; lane < kDrifts; ++lane) {
      const int from_middle = lane - kDrifts / 2;
      values[lane] = middle + step * from_middle;
      const double angle_per_hz = -2 * std::numbers::pi * values[lane];
      std::complex<double> turn = std::polar(1.0, angle_per_hz * MiddleHz(0));
      const std::complex<double> to_next = std::polar(1.0, angle_per_hz * kCarrierHz);
      for (ComplexLanes& channel : turns) {
        channel.real[lane] = static_cast<float>(turn.real());
        channel.imaginary[lane] = static_cast<float>(turn.imag());
        turn *= to_next;
      }
    }
  }

  std::array<double, kDrifts> values{};
  std::array<ComplexLanes, kCarrierChannels> turns;
};
const Drifts kCoarseDrifts(0, kCoarseDriftStep);

// One channel's cross spectra, which every look at it uses.
struct CrossedChannel {
  // Its products go to the end of `all`, which must have the room for them.
  CrossedChannel(std::span<const CarrierPair> channel, std::vector<ComplexLanes>& all)
      : pairs(channel), products(all.data() + all.size()) {
    for (const CarrierPair& pair : pairs) all.push_back(CrossSpectrum(pair, variance));
  }

  std::span<const CarrierPair> pairs;
  const ComplexLanes* products;
  Lanes variance{};  // That chance gives each bin's sum, if the frames are independent.
};

// By shape, and then by drift.
struct LogOdds {
  LogOdds() = default;
  LogOdds(const std::vector<CrossedChannel>& channels, const Drifts& drifts) {
    for (const CrossedChannel& channel : channels) Add(channel, drifts);
  }

  void Add(const CrossedChannel& channel, const Drifts& drifts) {
    std::array<Lanes, kCarrierBins> powers;
    ResponsePowers(channel.pairs, channel.products,
                   drifts.turns[channel.pairs.front().recorded.channel], channel.variance, powers);
    const Odds& odds = OddsFor(channel.pairs);
    for (size_t shape = 0; shape < kShapes.size(); ++shape) {
      const Lanes own = MixedOdds(powers, odds[shape]);
      for (int lane = 0; lane < kDrifts; ++lane) {
        sums[shape][lane] += own[lane];
        best[shape][lane] = std::max(best[shape][lane], own[lane]);
      }
    }
  }

  float Of(size_t shape, int lane) const {
    return sums[shape][lane] - std::max(0.0F, best[shape][lane] - kMostOfBestChannel);
  }

  float At(int lane) const { return std::max(Of(0, lane), Of(1, lane)); }

  int BestLane() const {
    int found = kDrifts / 2;
    for (int lane = 0; lane < kDrifts; ++lane) found = At(lane) > At(found) ? lane : found;
    return found;
  }

  std::array<Lanes, kShapes.size()> sums{};
  std::array<Lanes, kShapes.size()> best{};  // Of one channel.
};

}  // namespace

// Nearly all places fail the first look.
CarrierMatch MatchCarriers(const CarrierOverlay& overlay) {
  if (overlay.empty()) return {};
  std::vector<ComplexLanes> products;
  products.reserve(overlay.size());
  std::vector<CrossedChannel> channels;
  channels.reserve(kCarrierChannels);
  overlay.ForEachChannel(
      [&](std::span<const CarrierPair> pairs) { channels.emplace_back(pairs, products); });
  const LogOdds first(channels, kCoarseDrifts);
  if (first.At(first.BestLane()) < kLeastAtFirstLook) return {};
  const Drifts near(kCoarseDrifts.values[first.BestLane()], kFineDriftStep);
  const int lane = LogOdds(channels, near).BestLane();
  // At the last look, chance is that of audio which repeats as the two sides do at that drift.
  for (CrossedChannel& channel : channels) {
    std::ranges::transform(channel.variance, VarianceOfChance(channel.pairs, near.values[lane]),
                           channel.variance.begin(),
                           [](float one, float other) { return std::max(one, other); });
  }
  const LogOdds last(channels, near);
  return {.evidence = std::max(0.0, last.At(lane) - kPriceOfDrift),
          .drift = near.values[lane],
          .echo = last.Of(1, lane) - last.Of(0, lane)};
}

}  // namespace barkprint::inline compare
