#include "core/compare/sign_scan.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace barkprint::inline compare {
namespace {

// The finalizer of MurmurHash3.
uint32_t RandomBits(int64_t tick) {
  auto bits = static_cast<uint32_t>(tick) + 0x9E3779B9;
  bits = (bits ^ bits >> 16) * 0x85EBCA6B;
  bits = (bits ^ bits >> 13) * 0xC2B2AE35;
  return (bits ^ bits >> 16) & kAllBands;
}

}  // namespace

double CoarseScore(int64_t compared_bits, int64_t disagreements) {
  return static_cast<double>(compared_bits - 2 * disagreements) /
         std::sqrt(static_cast<double>(compared_bits));
}

Pattern::Pattern(const SignRun& signs, double rate)
    : ticks_(static_cast<int64_t>(static_cast<double>(signs.range().size()) * rate)),
      words_((ticks_ + kTicksPerWord - 1) / kTicksPerWord),
      mask_(words_.size()) {
  const SignWords from = signs.From(signs.range().first);
  const int64_t last = signs.range().size() - 1;
  const double step = 1 / rate;
  for (int64_t word = 0, tick = 0; tick < ticks_; ++word) {
    uint64_t signs_of_word = 0;
    uint64_t mask = 0;
    for (int place = 0; place < kTicksPerWord && tick < ticks_; ++place, ++tick) {
      const int64_t source =
          std::min(last, static_cast<int64_t>(static_cast<double>(2 * tick + 1) * step) >> 1);
      signs_of_word |= uint64_t{from.bits[source]} << (place * kBands);
      mask |= uint64_t{from.high[source]} << (place * kBands);
    }
    words_[word] = signs_of_word;
    mask_[word] = mask;
    const int bits = std::popcount(mask);
    compared_bits_ += bits;
    if (word % 2 == 0) glanced_bits_ += bits;
  }
}

Backdrop::Backdrop(const SignRun& signs)
    : first_(signs.range().first), bits_(signs.range().size()) {
  const SignWords from = signs.From(first_);
  for (int64_t i = 0; i < std::ssize(bits_); ++i) {
    const uint32_t live = from.high[i] | from.low[i];
    bits_[i] = (from.bits[i] & live) | (RandomBits(first_ + i) & ~live);
  }
}

TickRange Backdrop::Starts(const Pattern& pattern, int64_t least_overlap) const {
  const int64_t overlap = std::min({least_overlap, pattern.ticks(), range().size()});
  return {first_ + overlap - pattern.ticks(), range().end - overlap + 1};
}

const uint32_t* Backdrop::BitsOver(const TickRange& ticks, std::vector<uint32_t>& padded) const {
  const TickRange held = ticks.Within(range());
  if (held.size() == ticks.size()) return &bits_[ticks.first - first_];
  padded.resize(ticks.size());
  for (const TickRange& outside :
       {ticks.Within({ticks.first, first_}), ticks.Within({range().end, ticks.end})}) {
    for (int64_t tick = outside.first; tick < outside.end; ++tick)
      padded[tick - ticks.first] = RandomBits(tick);
  }
  if (held.size() > 0)
    std::copy_n(&bits_[held.first - first_], held.size(), &padded[held.first - ticks.first]);
  return padded.data();
}

Backdrop::Words Backdrop::WordsOver(const TickRange& ticks) const {
  Words out;
  out.first_ = ticks.first;
  out.words_.resize(ticks.size() + kPlaceGroup + kTicksPerWord);
  std::vector<uint32_t> padded;
  const uint32_t* bits =
      BitsOver({ticks.first, ticks.first + std::ssize(out.words_) + kTicksPerWord}, padded);
  for (size_t i = 0; i < out.words_.size(); ++i) {
    out.words_[i] = bits[i] | uint64_t{bits[i + 1]} << kBands | uint64_t{bits[i + 2]} << 2 * kBands;
  }
  return out;
}

CoarsePlace Backdrop::Words::Best(const Pattern& pattern, const TickRange& starts, size_t step,
                                  int64_t compared_bits) const {
  if (compared_bits == 0 || starts.size() == 0) return {};
  thread_local std::vector<uint64_t> counts;
  counts.resize(std::max(counts.size(), starts.size() + kPlaceGroup));
  uint64_t least = CountDisagreements(pattern.words_, pattern.mask_.data(), step,
                                      &words_[starts.first - first_], starts.size(), counts.data());
  const auto end = counts.begin() + starts.size();
  auto best = std::find(counts.begin(), end, least);
  if (best == end) {  // The least count lies in the padding.
    best = std::min_element(counts.begin(), end);
    least = *best;
  }
  return {starts.first + (best - counts.begin()),
          CoarseScore(compared_bits, static_cast<int64_t>(least))};
}

}  // namespace barkprint::inline compare
