#include "client/output/csv_cell.h"

#include "core/base/text.h"

namespace barkprint::inline output {

std::string CsvCell(const std::string& value, char separator) {
  std::string text = Printable(value);
  const std::string_view trimmed = Trim(text);
  if (trimmed.size() > 1 && std::string_view("=+-@").find(trimmed[0]) != std::string_view::npos) {
    text.insert(0, "'");
  }
  // Some spreadsheets split at semicolons.
  if (text.find_first_of(std::string("\",;") + separator) == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + "\"";
}

}  // namespace barkprint::inline output
