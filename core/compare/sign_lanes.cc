#include "core/compare/sign_lanes.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace barkprint::inline compare {
namespace {

constexpr int64_t kScanBlock = 2048;
constexpr int64_t kLanes = kSignLanes;
constexpr uint64_t kEveryByte = 0x0101010101010101;

size_t RoundUp(size_t count, size_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

// The bits that are set in any of the word's bytes.
uint64_t InAnyByte(uint64_t word) {
  word |= word >> 32;
  word |= word >> 16;
  return (word | word >> 8) & 0xFF;
}

}  // namespace

SignLanes::SignLanes(int64_t places, int64_t ticks)
    : ticks_(RoundUp(ticks, kLaneBytes)),
      stride_(RoundUp(places, kLaneBytes) + ticks_),
      rows_((kSlicedBands + 1) * stride_) {}

SignLanes::Rows SignLanes::RowsOf(const Pattern& pattern, int64_t lead) const {
  std::array<uint32_t, size_t{kTicksPerWord} * kBands> offset_of_bit{};
  for (size_t bit = 0; bit < offset_of_bit.size(); ++bit)
    offset_of_bit[bit] = bit % kBands * stride_ + bit / kBands + lead;
  const auto list = [&](uint64_t flip, std::vector<uint32_t>& offsets) {
    offsets.resize(pattern.compared_bits_ + kRowGroup);
    size_t count = 0;
    for (size_t word = 0; word < pattern.words_.size(); ++word) {
      for (uint64_t bits = (pattern.words_[word] ^ flip) & pattern.mask_[word]; bits != 0;
           bits &= bits - 1) {
        offsets[count++] = offset_of_bit[std::countr_zero(bits)] + word * kTicksPerWord;
      }
    }
    offsets.resize(count);
    offsets.resize(RoundUp(count, kRowGroup), kSlicedBands * stride_);
    return count;
  };
  // A set bit of the pattern disagrees where the row's is not set.
  Rows rows{.compared_bits = pattern.compared_bits_};
  rows.offsets.inverted_count = list(0, rows.offsets.inverted);
  list(~uint64_t{0}, rows.offsets.plain);
  return rows;
}

void SignLanes::Load(std::span<const Stretch> stretches, int64_t places) {
  places_ = places;
  const auto count = static_cast<int64_t>(RoundUp(places, kLaneBytes) + ticks_);
  std::array<const uint32_t*, kSignLanes> lanes{};
  for (size_t lane = 0; lane < stretches.size(); ++lane) {
    const auto& [backdrop, first] = stretches[lane];
    lanes[lane] = backdrop->BitsOver({first, first + count}, padded_[lane]);
  }
  std::fill(lanes.begin() + std::ssize(stretches), lanes.end(), lanes.front());
  SliceLanes(lanes, count, stride_, rows_.data());
}

std::array<CoarsePlace, kSignLanes> SignLanes::Best(const Rows& rows) {
  if (rows.compared_bits == 0) return {};
  const size_t bytes = RoundUp(places_, kLaneBytes);
  const size_t words = bytes / sizeof(uint64_t);
  const size_t digits =
      std::max<size_t>(kRowGroupDigits, std::bit_width(static_cast<uint64_t>(rows.compared_bits)));
  sums_.resize(digits * words);
  SumRows(rows_.data(), rows.offsets, bytes, digits, reinterpret_cast<uint8_t*>(sums_.data()));

  // From the highest digit down, a lane keeps only its places with a 0, if it has any.
  least_.assign(words, 0);
  std::memset(least_.data(), 0xFF, places_);
  std::array<int64_t, kSignLanes> disagreements{};
  for (size_t digit = digits; digit-- > 0;) {
    const uint64_t* ones = &sums_[digit * words];
    uint64_t zeros = 0;
    for (size_t word = 0; word < words; ++word) zeros |= least_[word] & ~ones[word];
    zeros = InAnyByte(zeros) * kEveryByte;
    for (size_t word = 0; word < words; ++word) least_[word] &= ~(ones[word] & zeros);
    for (size_t lane = 0; lane < kSignLanes; ++lane)
      disagreements[lane] = 2 * disagreements[lane] + static_cast<int64_t>(~zeros >> lane & 1);
  }
  std::array<CoarsePlace, kSignLanes> best;
  for (size_t lane = 0; lane < kSignLanes; ++lane) {
    size_t word = 0;
    while ((least_[word] & kEveryByte << lane) == 0) ++word;
    const size_t bit = 64 * word + std::countr_zero(least_[word] & kEveryByte << lane);
    best[lane] = {static_cast<int64_t>(bit / kSignLanes),
                  CoarseScore(rows.compared_bits, disagreements[lane])};
  }
  return best;
}

Scanner::Scanner(const Pattern& pattern)
    : lanes_(kScanBlock / kLanes, pattern.ticks()), rows_(lanes_.RowsOf(pattern)) {}

std::vector<CoarsePlace> Scanner::Scan(const Backdrop& backdrop, const TickRange& starts) {
  std::vector<CoarsePlace> places;
  for (int64_t first = starts.first; first < starts.end; first += kScanBlock) {
    const TickRange block = starts.Within({first, first + kScanBlock});
    const int64_t each = (block.size() + kLanes - 1) / kLanes;
    std::array<SignLanes::Stretch, kSignLanes> stretches{};
    for (int64_t lane = 0; lane < kLanes; ++lane)
      stretches[lane] = {&backdrop, std::min(first + lane * each, block.end - each)};
    lanes_.Load(stretches, each);
    auto best = lanes_.Best(rows_);
    for (size_t lane = 0; lane < kSignLanes; ++lane) best[lane].tick += stretches[lane].first;
    places.push_back(std::ranges::max(best, {}, &CoarsePlace::score));
  }
  return places;
}

}  // namespace barkprint::inline compare
