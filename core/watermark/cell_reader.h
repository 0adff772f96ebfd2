#pragma once

#include <memory>

#include "core/watermark/cell_levels.h"
#include "core/watermark/mark.h"

namespace barkprint::inline watermark {

// Finds the default mark in mono audio, from any start and within 3% of its speed, in bounded
// memory. One thread at a time.
class CellReader {
 public:
  // While a mark goes on, `sink` gets its latest 20 s about once a second.
  CellReader(std::shared_ptr<const CellCode> code, int sample_rate,
             std::function<void(const Mark&)> sink);

  void Push(std::span<const float> samples) { levels_.Push(samples); }
  void Finish();

 private:
  // Where the grid may lie.
  struct Placement {
    double rate = 1;
    double phase = 0;  // The grid's row at the audio's start.
  };
  using SlotVisit =
      std::function<void(int slot, int64_t row, const std::array<float, kCellBands>&)>;

  void AddRow(CellLevels::Row row);
  void EndBlock(bool last);
  std::vector<int16_t> MatchPilots() const;
  bool TryWindow(const std::vector<int>& pilot_sums, int64_t first_row);
  void ForEachSlot(const Placement& placement, int64_t first_row, const SlotVisit& visit) const;
  Mark Locate(const CellCode::Decoded& decoded, const Placement& placement,
              int64_t first_row) const;
  double BinOf(int band, double rate) const;
  int64_t end_row() const { return first_row_ + std::ssize(rows_); }

  std::shared_ptr<const CellCode> code_;
  std::function<void(const Mark&)> sink_;
  CellLevels levels_;
  std::vector<uint16_t> pilot_columns_;  // [rate][slot][pilot]
  std::deque<CellLevels::Row> rows_;
  int64_t first_row_ = 0;
  int64_t block_start_ = 0;
  std::deque<std::vector<int16_t>> blocks_;  // The pilots' sums: [rate][phase].
};

// Adds `mark` to those so far, joined with one of the same id that it touches.
void JoinMark(const Mark& mark, std::vector<Mark>& marks);

}  // namespace barkprint::inline watermark
