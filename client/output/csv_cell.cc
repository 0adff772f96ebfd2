#include "client/output/csv_cell.h"

#include <algorithm>

#include "core/base/text.h"

namespace barkprint::inline output {

namespace {

bool StartsAsFormula(std::string_view text) {
  text = Trim(text);
  return text.size() > 1 && std::string_view("=+-@").find(text[0]) != std::string_view::npos;
}

std::string Quoted(const std::string& text, char separator) {
  // Some spreadsheets split at semicolons.
  const auto splits = [separator](char c) {
    return c == '"' || c == ',' || c == ';' || c == separator;
  };
  if (!StartsAsFormula(text) && std::ranges::none_of(text, splits)) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + "\"";
}

}  // namespace

std::string CsvCell(const std::string& value, char separator) {
  const std::string text = Printable(value);
  return Quoted(StartsAsFormula(text) ? "'" + text : text, separator);
}

bool CouldRun(const std::string& value) {
  return StartsAsFormula(value) &&
         (Trim(value).starts_with('=') || value.find_first_of("(|!") != std::string::npos);
}

std::string ExactCsvCell(const std::string& value, char separator) {
  return CouldRun(value) ? CsvCell(value, separator) : Quoted(Printable(value), separator);
}

}  // namespace barkprint::inline output
