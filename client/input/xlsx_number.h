#pragma once

#include <string>

namespace barkprint::inline input {

// What a cell's number format makes of its number, as ECMA-376 part 1, 18.8.30 and 18.8.31 say.
struct NumberStyle {
  bool has_date = false;
  bool has_time = false;
  size_t least_digits = 0;  // Of a format such as 00000.
  size_t least_decimals = 0;

  static NumberStyle BuiltIn(int id);
  static NumberStyle OfCode(const std::string& code);
};

// As in "2026-03-02", "26:00:00", "2026-03-02 09:00:00" or "120.5". Some workbooks count their days
// from 1904. What is no number is returned as it is.
std::string CellNumberText(const std::string& stored, const NumberStyle& style, bool from_1904);

}  // namespace barkprint::inline input
