#include "client/input/amount.h"

#include <regex>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline input {

Amount ParseAmount(const std::string& text) {
  // Three digits after the last mark are thousands, unless a zero stands before it.
  static const std::regex kPattern(
      R"((-?)([^-\d(),]*?) ?(-?)(\d+|[1-9]\d{0,2}(?:([ ,.']|’)\d{3})(?:\5\d{3})*)(?:([.,])(\d{1,2}|\d{4,}|-))? ?([^-\d(),]*))");
  constexpr size_t kLongestCell = 60;
  const std::string plain = FoldName(CutUtf8(text, kLongestCell));
  std::smatch part;
  // Neither #DIV/0! nor 15% nor 1.2k holds a currency.
  if (!std::regex_match(plain, part, kPattern) || plain.find_first_of("#%") != std::string::npos ||
      part[8] == "k" || (part[6].matched && part[5] == part[6]) ||
      part[2].str().ends_with('.') != (part[2] == "fr."))
    throw InvalidInput("cannot use the price \"" + text + "\": type it as 1200.50");
  std::string digits = part[4];
  std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
  if (part[7].matched && part[7] != "-") digits += "." + part[7].str();
  const bool negative = part[1].length() + part[3].length() > 0;
  return {(negative ? -1 : 1) * std::stod(digits), part[2].str() + part[8].str()};
}

}  // namespace barkprint::inline input
