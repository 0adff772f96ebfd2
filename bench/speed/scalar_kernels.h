#pragma once

#include <algorithm>
#include <bit>

#include "core/compare/kernels.h"
#include "core/fingerprint/kernels.h"
#include "core/fingerprint/wavelet_kernel.h"
#include "core/index/index_kernels.h"

// The plain forms of the vector kernels: what tests hold them against, and benchmarks time them by.

namespace barkprint::scalar {

inline WindowedEnergies WaveletScale(float* history, WaveletLine& input, int step,
                                     const float* window, WaveletLine& smooth) {
  const int kept = 2 * kWaveletReach * step;
  std::array<float, size_t{3} * kEnvelopeRate> line;
  std::copy_n(input.second(), kEnvelopeRate, std::copy_n(history, kept, line.begin()));
  std::copy_n(&line[kEnvelopeRate], kept, history);
  WindowedEnergies parts{};
  for (int i = 0; i < kEnvelopeRate; ++i) {
    const float* center = &line[kWaveletReach * step + i];
    float low = kWaveletLow[0] * center[0];
    float high = kWaveletHigh[0] * center[0];
    for (int tap = 1; tap <= kWaveletReach; ++tap) {
      const float pair = center[-tap * step] + center[tap * step];
      low += kWaveletLow[tap] * pair;
      if (tap < kWaveletReach) high += kWaveletHigh[tap] * pair;
    }
    smooth.second()[i] = low;
    if (window == nullptr) continue;
    for (int part = 0; part < kWindowParts; ++part)
      parts[part] += high * high * window[part * kEnvelopeRate + i];
  }
  return parts;
}

inline float CrossEntropy(const float* shares, const float* log_shares,
                          const float* other_log_shares, size_t count) {
  float sum = 0;
  for (size_t i = 0; i < count; ++i) sum += shares[i] * (log_shares[i] - other_log_shares[i]);
  return sum;
}

inline void CountDisagreements(std::span<const uint64_t> query, const uint64_t* mask, size_t step,
                               const uint64_t* recording, size_t places, uint64_t* out) {
  for (size_t place = 0; place < places; ++place) {
    uint64_t count = 0;
    for (size_t k = 0; k < query.size(); k += step) {
      count += std::popcount((query[k] ^ recording[place + kTicksPerWord * k]) & mask[k]);
    }
    out[place] = count;
  }
}

inline SignSums CompareSigns(const SignWords& query, const uint32_t* bits, const uint32_t* live,
                             size_t ticks) {
  SignSums sums;
  for (size_t tick = 0; tick < ticks; ++tick) {
    const uint32_t high = query.high[tick] & live[tick];
    const uint32_t low = query.low[tick] & live[tick];
    const uint32_t differ = query.bits[tick] ^ bits[tick];
    const int weight = 2 * std::popcount(high) + std::popcount(low);
    sums += {weight - 4 * std::popcount(high & differ) - 2 * std::popcount(low & differ), weight,
             9 * std::popcount(high & low) + 4 * std::popcount(high & ~low) +
                 std::popcount(low & ~high)};
  }
  return sums;
}

inline uint64_t SumCodes(const CodeColumns& codes, const CodeTables& tables, int least,
                         const CodeColumns& /*next*/, CodeSums& sums) {
  uint64_t above = 0;
  for (size_t code = 0; code < kBlockCodes; ++code) {
    int sum = 0;
    for (size_t byte = 0; byte < kCodeBytes; ++byte) {
      sum += tables[2 * byte][codes[byte][code] % kCodeLevels] +
             tables[2 * byte + 1][codes[byte][code] / kCodeLevels];
    }
    sums[code] = sum;
    above |= static_cast<uint64_t>(sum >= least) << code;
  }
  return above;
}

}  // namespace barkprint::scalar
