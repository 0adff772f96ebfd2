#include "core/base/isrc.h"

#include <algorithm>
#include <cctype>
#include <vector>

#include "core/base/text.h"

namespace barkprint {
namespace {

constexpr size_t kIsrcLength = 12;

std::vector<std::string_view> CodesIn(std::string_view text) {
  std::vector<std::string_view> codes;
  while (!text.empty()) {
    codes.push_back(text.substr(0, text.find(';')));
    text.remove_prefix(std::min(codes.back().size() + 1, text.size()));
  }
  return codes;
}

}  // namespace

std::string FoldIsrc(std::string_view text) {
  std::string folded = FoldName(text);
  for (const std::string_view dash : {"-", " ", "\u2010", "\u2011", "\u2013"}) {
    for (size_t at = 0; (at = folded.find(dash, at)) != std::string::npos;)
      folded.erase(at, dash.size());
  }
  // The standard prints a code after these four letters.
  return folded.size() == kIsrcLength + 4 && folded.starts_with("isrc") ? folded.substr(4) : folded;
}

// Two letters, three letters or digits, and seven digits.
bool IsIsrc(std::string_view text) {
  const std::string folded = FoldIsrc(text);
  const auto all = [&](size_t first, size_t end, int (*fits)(int)) {
    return std::all_of(&folded[first], &folded[end],
                       [&](unsigned char one) { return one < 0x80 && fits(one) != 0; });
  };
  return folded.size() == kIsrcLength && all(0, 2, isalpha) && all(2, 5, isalnum) &&
         all(5, kIsrcLength, isdigit);
}

std::string NormalIsrc(std::string_view text) {
  std::string normal;
  for (const std::string_view code : CodesIn(text)) {
    std::string one = IsIsrc(code) ? FoldIsrc(code) : std::string(Trim(code));
    if (IsIsrc(code)) std::ranges::transform(one, one.begin(), toupper);
    normal.append(normal.empty() ? "" : "; ").append(one);
  }
  return normal;
}

bool HasIsrc(std::string_view text, std::string_view isrc) {
  return std::ranges::count(CodesIn(text), FoldIsrc(isrc), FoldIsrc) > 0;
}

std::string IsrcWarning(std::string_view text) {
  if (std::ranges::all_of(CodesIn(text), IsIsrc)) return "";
  return "its ISRC \"" + Printable(text) +
         "\" is malformed: an ISRC has 12 letters and digits, as in GB-AYE-65-00001";
}

}  // namespace barkprint
