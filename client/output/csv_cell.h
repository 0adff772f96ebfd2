#pragma once

#include <string>

namespace barkprint::inline output {

// Users' text as one cell, which no spreadsheet takes for a formula.
// It gets a leading ' if it starts as a formula does.
std::string CsvCell(const std::string& value, char separator = ',');

// Whether a spreadsheet could run it: it starts as a formula does, and could call a function or
// reach beyond its sheet. "+44" and "@FM" cannot.
bool CouldRun(const std::string& value);

// For a file that a program reads: the text as it is, unless it could run.
std::string ExactCsvCell(const std::string& value, char separator);

}  // namespace barkprint::inline output
