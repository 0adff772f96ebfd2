#pragma once

#include <array>
#include <optional>

#include "core/watermark/mark_key.h"

namespace barkprint::inline watermark {

// The default mark raises or lowers each cell of a grid in time and frequency, which repeats.
// Marked audio outlives any release, so nothing here may change. docs/formats.md has the layout.
inline constexpr double kCellSeconds = 0.048;
inline constexpr double kCellHertz = 62.5;
inline constexpr int kFirstCellBand = 8;
inline constexpr int kCellBands = 88;
inline constexpr int kCellSlots = 40;
inline constexpr int kCells = kCellSlots * kCellBands;
inline constexpr int kPilotsPerSlot = 13;

// A value for each cell: [slot][band].
template <typename Value>
using CellGrid = std::array<Value, kCells>;

// Turns an id into the cells' signs, and back. Pilots are the same for every id and show where the
// grid lies. Data cells hold the id in a convolutional code. Check cells hold a keyed hash of it,
// which no wrongly decoded id agrees with. Any thread may call any method.
class CellCode {
 public:
  struct Decoded {
    uint32_t id = 0;
    double score = 0;  // Of the data and the check cells, in standard deviations.
    double check_score = 0;
  };

  explicit CellCode(MarkKey key);

  CellGrid<int8_t> SignsOf(uint32_t id) const;

  // The likeliest id.
  Decoded Decode(const CellGrid<float>& levels) const;

  // kPilotsPerSlot cells of each slot, slot by slot.
  const std::vector<int>& pilots() const { return pilots_; }
  int PilotSign(int cell) const { return signs_[cell]; }

 private:
  MarkKey key_;
  std::vector<int8_t> signs_;
  std::vector<int> pilots_;
  std::vector<int> others_;  // The data cells, and then the check cells.
};

}  // namespace barkprint::inline watermark
