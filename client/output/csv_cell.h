#pragma once

#include <string>

namespace barkprint::inline output {

// Users' text as one cell, which no spreadsheet takes for a formula.
std::string CsvCell(const std::string& value, char separator = ',');

}  // namespace barkprint::inline output
