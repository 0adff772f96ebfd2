#pragma once

#include <functional>
#include <string>
#include <vector>

#include "client/output/value.h"

namespace barkprint::inline output {

// What a cell is called in JSON, and in a sheet: CSV or a workbook.
struct CellName {
  CellName(const char* both) : key(both), column(both) {}
  CellName(const std::string& both) : key(both), column(both) {}
  CellName(std::string json_key, std::string sheet_column)
      : key(std::move(json_key)), column(std::move(sheet_column)) {}

  std::string key;     // Empty if JSON lacks it.
  std::string column;  // By which tables pick it too. Empty if only JSON has it.
  bool in_sheets = true;
  const char* clash_prefix = "";  // Goes before its column if an earlier one has that name.
};

inline CellName InJson(std::string key) { return {std::move(key), ""}; }
inline CellName InSheets(std::string column) { return {"", std::move(column)}; }
CellName NotInSheets(CellName name);
inline CellName InTables(std::string column) { return NotInSheets(InSheets(std::move(column))); }
CellName OnClash(const char* prefix, CellName name);

// One result, described once for every format. Its cells are in the order of a sheet's columns. All
// rows that are printed together must have the same columns.
class Row {
 public:
  struct Cell {
    CellName name;
    Value value;
  };

  Row() = default;
  Row(std::initializer_list<Cell> cells);

  Row& Add(CellName name, Value value);
  Row& Append(Row more);

  // Gives the cell with this key in JSON another value.
  Row& Set(std::string_view key, Value value);

  // In JSON an object under `key`, or null unless it is `known`. Elsewhere its cells stand here.
  Row& Nest(std::string key, Row part, bool known = true);

  // In JSON an array. Elsewhere each part gets a line, and none gets one with `blank`'s columns.
  Row& NestEach(std::string key, std::vector<Row> parts, Row blank);

  Json ToJson() const;

  size_t lines() const;

  // The cells of one line that have a column. A part that is not known has no known cell.
  void ForEachCell(size_t line,
                   const std::function<void(const CellName&, const Value&, bool known)>& visit,
                   bool known = true) const;

 private:
  enum class Shape { kValue, kObject, kArray };

  struct Entry {
    Cell cell;
    Shape shape = Shape::kValue;
    std::vector<Row> parts;
    bool has_parts = false;  // Or else its one part only gives the columns.
  };

  std::vector<Entry> entries_;
};

}  // namespace barkprint::inline output
