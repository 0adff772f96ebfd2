#pragma once

#include <functional>
#include <string>
#include <vector>

namespace barkprint::inline input {

// The limits of a table, as docs/cli.md states them.
inline constexpr size_t kMostTableBytes = 100'000'000;
inline constexpr size_t kMostUnpackedBytes = 300'000'000;
inline constexpr size_t kMostCellBytes = 100'000;
inline constexpr size_t kMostColumns = 16'384;
inline constexpr size_t kMostCells = 5'000'000;

// A row as a file has it.
struct TableRecord {
  int line = 0;
  std::vector<std::string> cells;
  std::string error;  // Why it cannot be used.
};

// Returns whether to go on.
using RecordVisit = std::function<bool(TableRecord)>;

}  // namespace barkprint::inline input
