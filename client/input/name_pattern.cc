#include "client/input/name_pattern.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/base/error.h"

namespace barkprint::inline input {
namespace {

const char* ExpressionOf(char field) {
  if (field == 'Y') return R"((\d{4}))";
  if (field == 's') return R"((\d{9,10}))";
  if (field == 'z') return R"((Z|[-+]\d\d:?\d\d))";
  if (std::string_view("ymdHMS").find(field) != std::string_view::npos) return R"((\d\d))";
  throw InvalidInput("a name pattern takes %Y, %y, %m, %d, %H, %M, %S, %z, %s and %%");
}

}  // namespace

NamePattern::NamePattern(const std::string& pattern) : pattern_(pattern) {
  // A number is never read from the middle of a longer one.
  std::string expression = pattern.starts_with('%') ? R"((?:^|\D))" : "";
  for (size_t i = 0; i < pattern.size(); ++i) {
    if (pattern[i] == '%' && pattern[++i] != '%') {
      expression += ExpressionOf(pattern[i]);
      fields_ += pattern[i];
    } else {
      expression += fmt::format("\\x{:02x}", static_cast<uint8_t>(pattern[i]));
    }
  }
  if (pattern.size() > 1 && pattern[pattern.size() - 2] == '%') expression += R"((?!\d))";
  const auto has = [this](char field) { return fields_.find(field) != std::string::npos; };
  if (!has('s') && !((has('Y') || has('y')) && has('m') && has('d')))
    throw InvalidInput("a name pattern needs a year, a month and a day, as in %Y%m%d-%H%M");
  expression_ = expression;
}

Micros NamePattern::TimeOf(const std::string& path, const TimeZone& zone) const {
  std::string name = "/" + std::filesystem::absolute(path).lexically_normal().string();
  size_t first = name.size();
  for (auto parts = std::ranges::count(pattern_, '/'); parts >= 0 && first > 0; --parts)
    first = name.rfind('/', first - 1);
  name.erase(0, first + 1);
  std::smatch match;
  if (!std::regex_search(name, match, expression_))
    throw InvalidInput(fmt::format("its name does not fit the pattern \"{}\"", pattern_));
  std::map<char, std::string> value = {{'H', "00"}, {'M', "00"}, {'S', "00"}};
  for (size_t i = 0; i < fields_.size(); ++i) value[fields_[i]] = match[i + 1];
  if (value.contains('s')) return std::stoll(value['s']) * kMicrosPerSecond;
  value.try_emplace('Y', "20" + value['y']);
  return zone
      .Parse(fmt::format("{}-{}-{} {}:{}:{}{}", value['Y'], value['m'], value['d'], value['H'],
                         value['M'], value['S'], value['z']))
      .first;
}

}  // namespace barkprint::inline input
