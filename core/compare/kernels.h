#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

// The comparisons' inner loops, in the widest vector instructions that the processor has.

namespace barkprint::inline compare {

// A word of the scan holds three successive ticks, the first in its low bits.
inline constexpr int kTicksPerWord = 3;

// Places are compared in groups, so `recording` is read, and `out` written, up to the next
// multiple.
inline constexpr size_t kPlaceGroup = 32;

// out[p] = the bits under mask[k] in which query[k] and recording[p + 3k] differ, summed over
// every `step`th k. Returns the least of them, with `places` rounded up to a group.
uint64_t CountDisagreements(std::span<const uint64_t> query, const uint64_t* mask, size_t step,
                            const uint64_t* recording, size_t places, uint64_t* out);

// Sums over bits that are live on both sides, each with the query's weight of 2 * high + low.
struct SignSums {
  int64_t agreement = 0;  // Weights of agreeing bits, less those of disagreeing bits.
  int64_t weight = 0;
  int64_t squared_weight = 0;

  SignSums& operator+=(const SignSums& other) {
    agreement += other.agreement;
    weight += other.weight;
    squared_weight += other.squared_weight;
    return *this;
  }
};

struct SignWords {
  const uint32_t* bits;
  const uint32_t* high;
  const uint32_t* low;
};

SignSums CompareSigns(const SignWords& query, const uint32_t* bits, const uint32_t* live,
                      size_t ticks);

// out[i] = the sum of bytes[offset + shift + i] over the offsets, or 255 if that is less. An offset
// and the shift may wrap around. Returns the greatest.
inline constexpr int64_t kSummedBytes = 64;
uint8_t SumRows(const uint8_t* bytes, std::span<const uint32_t> offsets, uint32_t shift,
                uint8_t* out);

// The sum of shares[i] * (log_shares[i] - other_log_shares[i]). `count` is a multiple of 16.
float CrossEntropy(const float* shares, const float* log_shares, const float* other_log_shares,
                   size_t count);

}  // namespace barkprint::inline compare
