#include "core/compare/carrier_cells.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/compare/carrier_kernels.h"
#include "core/fingerprint/carriers.h"

namespace barkprint::inline compare {
namespace {

constexpr float kCellEnergy = 2 * kCellSamples;  // Each part of a sample is 1 or -1.

// The samples of a note are not independent, so an estimate strays as if from this many times
// fewer.
constexpr float kSamplesPerIndependent = 3;

// The level of the recording in the query is read from the cells that follow at least so well.
constexpr float kLeastFollowing = 0.3F;
constexpr float kFullCoherence = 0.9F;
// A channel or a moment with few of those leans on its neighbors, and they on all cells.
constexpr float kPullOfNextChannel = 0.25F;
constexpr float kPullOfNextMoment = 0.7F;
constexpr float kPullOfAll = 0.02F;

void AddTo(ComplexLanes& sum, const ComplexLanes& other, float times = 1) {
  for (int lane = 0; lane < kCarrierBins; ++lane) {
    sum.real[lane] += times * other.real[lane];
    sum.imaginary[lane] += times * other.imaginary[lane];
  }
}

// One channel's cells, each correlated with the recording at every delay.
struct Correlated {
  struct Entry {
    size_t pair;
    int cell;
    int64_t tick;
    ComplexLanes by_delay;
  };

  Correlated(std::span<const CarrierPair> channel, double drift) : pairs(channel) {
    lines.reserve(pairs.size());
    entries.reserve(pairs.size() * kCellsPerSecond);
    const double angle_per_tick =
        -2 * std::numbers::pi * MiddleHz(pairs.front().recorded.channel) * drift / kTicksPerSecond;
    for (const CarrierPair& pair : pairs) {
      lines.emplace_back(pair);
      for (int cell = 0; cell < kCellsPerSecond; ++cell) {
        if ((pair.cells >> cell & 1) == 0) continue;
        Entry& entry = entries.emplace_back(
            Entry{lines.size() - 1, cell, pair.first_tick + cell * kCellTicks + kCellTicks / 2});
        CorrelateCell(pair.heard, lines.back(), cell, entry.by_delay);
        if (drift != 0) Turn(entry, angle_per_tick);
        AddTo(sum, entry.by_delay);
      }
    }
  }

  void Turn(Entry& entry, double angle_per_tick) const {
    const auto angle = static_cast<float>(
        angle_per_tick * static_cast<double>(entry.tick - pairs.front().first_tick));
    const float cosine = std::cos(angle);
    const float sine = std::sin(angle);
    const ComplexLanes old = entry.by_delay;
    for (int lane = 0; lane < kCarrierBins; ++lane) {
      entry.by_delay.real[lane] = old.real[lane] * cosine - old.imaginary[lane] * sine;
      entry.by_delay.imaginary[lane] = old.real[lane] * sine + old.imaginary[lane] * cosine;
    }
  }

  float samples() const { return static_cast<float>(entries.size() * kCellSamples); }

  std::span<const CarrierPair> pairs;
  std::vector<DelayLine> lines;
  std::vector<Entry> entries;
  ComplexLanes sum;
};

// The usual power of a response at each delay, less what chance gives.
Lanes ProfileOf(const std::vector<Correlated>& channels) {
  Lanes profile{};
  float samples = 0;
  for (const Correlated& channel : channels) {
    samples += channel.samples();
    for (int delay = 0; delay < kCarrierBins; ++delay) {
      const float real = channel.sum.real[delay];
      const float imaginary = channel.sum.imaginary[delay];
      profile[delay] += (real * real + imaginary * imaginary) / (4 * channel.samples()) - 1;
    }
  }
  for (float& power : profile) power = std::max(0.0F, power / samples);
  return profile;
}

// A cell and its neighbors are left out of the response, which would otherwise fit anything.
float CoherenceOf(const Correlated& channel, size_t index, const Lanes& trust) {
  const Correlated::Entry& own = channel.entries[index];
  ComplexLanes response = channel.sum;
  for (size_t i = std::max<size_t>(index, 1) - 1; i < std::min(index + 2, channel.entries.size());
       ++i) {
    if (std::abs(channel.entries[i].tick - own.tick) <= kCellTicks)
      AddTo(response, channel.entries[i].by_delay, -1);
  }
  float product = 0;
  for (int delay = 0; delay < kCarrierBins; ++delay) {
    response.real[delay] *= trust[delay];
    response.imaginary[delay] *= trust[delay];
    product += response.real[delay] * own.by_delay.real[delay] +
               response.imaginary[delay] * own.by_delay.imaginary[delay];
  }
  const float energy = FilteredEnergy(channel.lines[own.pair], own.cell, response);
  return product / std::sqrt(kCellEnergy * energy + 1e-3F);
}

// Takes a gain out of each cell's excess: that of the cells in its slot and the two beside it.
// `slot_of` counts from 0.
template <typename SlotOf>
void Equalize(std::vector<Cell>& cells, const SlotOf& slot_of, float pull_of_neighbor) {
  struct Gains {
    float sum = 0;
    float weight = 0;
  };
  std::vector<Gains> slots;
  Gains all;
  for (const Cell& cell : cells) {
    const float lead = std::max(cell.coherence - kLeastFollowing, 0.01F);
    const float weight = lead * lead * lead;
    const float share = std::min(1.0F, (lead + kLeastFollowing) / kFullCoherence);
    const float gain = cell.excess_db + 20 * std::log10(share);
    slots.resize(std::max<size_t>(slots.size(), slot_of(cell) + 3));
    for (Gains* gains : {&slots[slot_of(cell) + 1], &all})
      *gains = {gains->sum + weight * gain, gains->weight + weight};
  }
  for (Cell& cell : cells) {
    const auto pooled = [&, at = slot_of(cell) + 1](float Gains::*part) {
      return slots[at].*part + pull_of_neighbor * (slots[at - 1].*part + slots[at + 1].*part) +
             kPullOfAll * all.*part;
    };
    cell.excess_db -= pooled(&Gains::sum) / pooled(&Gains::weight);
  }
}

}  // namespace

std::vector<Cell> CompareCells(const CarrierOverlay& overlay, const CarrierMatch& match) {
  std::vector<Correlated> channels;
  overlay.ForEachChannel(
      [&](std::span<const CarrierPair> pairs) { channels.emplace_back(pairs, match.drift); });
  const Lanes profile = ProfileOf(channels);
  std::vector<Cell> cells;
  for (const Correlated& channel : channels) {
    Lanes trust;
    for (int delay = 0; delay < kCarrierBins; ++delay)
      trust[delay] = profile[delay] / (profile[delay] + kSamplesPerIndependent / channel.samples());
    for (size_t i = 0; i < channel.entries.size(); ++i) {
      const Correlated::Entry& entry = channel.entries[i];
      const CarrierPair& pair = channel.pairs[entry.pair];
      const int level = pair.recorded.levels[entry.cell];
      cells.push_back(
          {.tick = entry.tick,
           .channel = pair.recorded.channel,
           .coherence = CoherenceOf(channel, i, trust),
           .excess_db = static_cast<float>(pair.heard.levels[entry.cell] - level),
           .louder_db = static_cast<float>(pair.heard.levels[entry.cell] - level),
           .depth_db = static_cast<float>(std::ranges::max(pair.recorded.levels) - level)});
    }
  }
  if (cells.empty()) return cells;
  // An equalizer gives each channel a gain, and a compressor each moment.
  Equalize(
      cells, [](const Cell& cell) { return cell.channel; }, kPullOfNextChannel);
  const int64_t first = std::ranges::min(cells, {}, &Cell::tick).tick;
  Equalize(
      cells, [first](const Cell& cell) { return (cell.tick - first) / kCellTicks; },
      kPullOfNextMoment);
  return cells;
}

}  // namespace barkprint::inline compare
