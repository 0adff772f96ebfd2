#include "core/watermark/cell_code.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/base/mark_id.h"

namespace barkprint::inline watermark {
namespace {

constexpr int kIdBits = 32;
constexpr int kStates = 256;
// Those of cdma2000's codes of the rates 1/4, 1/3 and 1/2, of constraint length 9.
constexpr std::array<unsigned, 8> kGenerators = {0765, 0671, 0513, 0473, 0557, 0663, 0711, 0753};
constexpr int kOutputs = kGenerators.size();
constexpr int kSymbols = kIdBits * kOutputs;
constexpr int kDataCells = 8 * kSymbols;

using Symbols = std::array<float, kSymbols>;

// For the last 9 bits, with the newest lowest.
constexpr std::array<uint8_t, size_t{2}* kStates> kOutputBits = [] {
  std::array<uint8_t, size_t{2} * kStates> outputs{};
  for (unsigned bits = 0; bits < outputs.size(); ++bits) {
    for (int i = 0; i < kOutputs; ++i)
      outputs[bits] |= (std::popcount(bits & kGenerators[i]) & 1) << i;
  }
  return outputs;
}();

// The code bites its tail: it takes the id's bits as a ring, from the highest on.
int SymbolSign(uint32_t id, int symbol) {
  const uint32_t bits = std::rotl(id, symbol / kOutputs + 1) % (2 * kStates);
  return (kOutputBits[bits] >> (symbol % kOutputs) & 1) != 0 ? 1 : -1;
}

// Viterbi's algorithm, with a run-up and a run-out around the ring.
uint32_t LikeliestId(const Symbols& symbols) {
  constexpr int kSteps = 3 * kIdBits;
  std::vector<std::array<uint8_t, kStates>> oldest_bit(kSteps);
  std::array<float, kStates> metrics{};
  for (int step = 0; step < kSteps; ++step) {
    std::array<float, 1 << kOutputs> gains{};
    for (int i = 0; i < kOutputs; ++i) {
      const float symbol = symbols[step % kIdBits * kOutputs + i];
      for (int bits = 0; bits < 1 << i; ++bits) gains[bits + (1 << i)] = gains[bits] + symbol;
    }
    const std::array<float, kStates> before = metrics;
    for (int state = 0; state < kStates; ++state) {
      const float after_zero = before[state / 2] + gains[kOutputBits[state]];
      const float after_one = before[(state + kStates) / 2] + gains[kOutputBits[state + kStates]];
      metrics[state] = std::max(after_zero, after_one);
      oldest_bit[step][state] = static_cast<uint8_t>(after_one > after_zero);
    }
  }
  auto state = static_cast<unsigned>(std::ranges::max_element(metrics) - metrics.begin());
  uint32_t id = 0;
  for (int step = kSteps - 1; step >= kIdBits; --step) {
    if (step < 2 * kIdBits) id |= (state & 1) << (2 * kIdBits - 1 - step);
    state = (state + kStates * oldest_bit[step][state]) / 2;
  }
  return id;
}

// The standard library's shuffle differs between its makers.
void Shuffle(std::vector<int>& cells, const std::vector<uint32_t>& numbers) {
  for (size_t i = cells.size() - 1; i > 0; --i) std::swap(cells[i], cells[numbers[i] % (i + 1)]);
}

}  // namespace

CellCode::CellCode(MarkKey key) : key_(std::move(key)), signs_(key_.Signs("cells", kCells)) {
  for (int slot = 0; slot < kCellSlots; ++slot) {
    std::vector<int> cells(kCellBands);
    std::iota(cells.begin(), cells.end(), slot * kCellBands);
    Shuffle(cells, key_.Numbers("slot " + std::to_string(slot), cells.size()));
    pilots_.insert(pilots_.end(), cells.begin(), cells.begin() + kPilotsPerSlot);
    others_.insert(others_.end(), cells.begin() + kPilotsPerSlot, cells.end());
  }
  Shuffle(others_, key_.Numbers("order", others_.size()));
}

CellGrid<int8_t> CellCode::SignsOf(uint32_t id) const {
  const std::vector<int8_t> check =
      key_.Signs("check " + MarkIdText(id), others_.size() - kDataCells);
  CellGrid<int8_t> signs{};
  std::ranges::copy(signs_, signs.begin());
  for (int i = 0; i < std::ssize(others_); ++i) {
    const int sign = i < kDataCells ? SymbolSign(id, i % kSymbols) : check[i - kDataCells];
    signs[others_[i]] = static_cast<int8_t>(sign * signs[others_[i]]);
  }
  return signs;
}

CellCode::Decoded CellCode::Decode(const CellGrid<float>& levels) const {
  Symbols symbols{};
  for (int i = 0; i < kDataCells; ++i)
    symbols[i % kSymbols] += levels[others_[i]] * static_cast<float>(signs_[others_[i]]);
  const uint32_t id = LikeliestId(symbols);
  const CellGrid<int8_t> signs = SignsOf(id);
  const auto score_from = [&](size_t first) {
    double sum = 0;
    double squares = 0;
    for (size_t i = first; i < others_.size(); ++i) {
      const double level = levels[others_[i]];
      sum += level * signs[others_[i]];
      squares += level * level;
    }
    return squares > 0 ? sum / std::sqrt(squares) : 0;
  };
  return {id, score_from(0), score_from(kDataCells)};
}

}  // namespace barkprint::inline watermark
