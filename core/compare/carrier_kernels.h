#pragma once

#include <array>
#include <span>

#include "core/compare/carrier_overlay.h"

// The carriers' inner loops, in the widest vector instructions that the processor has.

namespace barkprint::inline compare {

// A frame is two cells. Its transform has as many bins, and a channel's response as many delays.
inline constexpr int kCarrierBins = 2 * kCellSamples;
inline constexpr int kEarlyDelays = 4;  // The others are 0 or later.

inline constexpr int kDrifts = 16;
static_assert(kDrifts == kCarrierBins);
using Lanes = std::array<float, kCarrierBins>;  // By bin, delay or drift.

struct ComplexLanes {
  alignas(64) Lanes real{};
  alignas(64) Lanes imaginary{};
};

inline float SignOf(uint64_t bits, int sample) { return (bits >> sample & 1) != 0 ? -1 : 1; }

// The window of a frame, by sample.
float FrameWindow(int sample);

// Over the frames of one second of a channel, by bin: the sum of the products of the two sides'
// spectra. Their powers are added to `power`.
ComplexLanes CrossSpectrum(const CarrierPair& pair, Lanes& power);

// The power of the response that leads from the recording to the query in one channel, by delay and
// then by drift. `products` are the pairs' cross spectra, and `turn` undoes a second of each drift.
// Chance gives about 1 on average, if it gives each bin's sum `variance`.
void ResponsePowers(std::span<const CarrierPair> pairs, const ComplexLanes* products,
                    const ComplexLanes& turn, const Lanes& variance,
                    std::array<Lanes, kCarrierBins>& out);

// A log-likelihood ratio that is linear in a response's powers.
struct ResponseOdds {
  Lanes weights{};  // By delay.
  float constant = 0;
};

// By drift, the log of the mean of three ratios: these two, and 1.
Lanes MixedOdds(const std::array<Lanes, kCarrierBins>& powers,
                const std::array<ResponseOdds, 2>& odds);

// A second of samples as numbers, backward, so that a sample's delays lie side by side.
struct DelayLine {
  explicit DelayLine(const CarrierPair& pair);

  // Where the recording's samples for `sample` of the query start, by delay.
  static int At(int sample) { return kCarrierHz + kCarrierBins - 1 - sample - kEarlyDelays; }

  std::array<float, kCarrierHz + 2 * kCarrierBins> real{};
  std::array<float, kCarrierHz + 2 * kCarrierBins> imaginary{};
};

// By delay, the sum over a cell of the query's samples times the conjugate of the recording's.
void CorrelateCell(const Carrier& heard, const DelayLine& recorded, int cell, ComplexLanes& out);

// The energy of the recording's cell after `response`.
float FilteredEnergy(const DelayLine& recorded, int cell, const ComplexLanes& response);

}  // namespace barkprint::inline compare
