#include "client/input/xlsx_number.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "core/base/text.h"
#include "core/calendar/excel_days.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline input {
namespace {

constexpr int64_t kSecondsPerDay = 86400;
constexpr size_t kMostPadding = 15;

constexpr double kSerialOfYear10000 = 2958466;

std::string ClockOf(int64_t seconds) {
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

}  // namespace

NumberStyle NumberStyle::BuiltIn(int id) {
  const auto within = [id](int first, int last) { return id >= first && id <= last; };
  return {.has_date = within(14, 17) || id == 22 || within(27, 31) || id == 36 || within(50, 58),
          .has_time = within(18, 22) || within(32, 35) || within(45, 47),
          .least_decimals = id == 2 || id == 4 ? 2U : 0U};
}

NumberStyle NumberStyle::OfCode(const std::string& code) {
  if (code.find_first_not_of('0') == std::string::npos) return {.least_digits = code.size()};
  std::string letters;  // Without literal text, colours and locales.
  for (size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    if (code[i] == '"' || code[i] == '[') {
      const size_t end = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
      if (code[i] == '[' && code.find_first_not_of("hmsHMS", i + 1) == end) letters += 'h';
      i = end;
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      letters += code[i];
    }
  }
  letters = FoldCase(letters) + '.';
  const size_t point = letters.find('.');
  return {
      .has_date = letters.find_first_of("dy") != std::string::npos,
      .has_time = letters.find_first_of("hs") != std::string::npos,
      .least_decimals =
          std::min<size_t>(letters.find_first_not_of('0', point + 1), letters.size()) - point - 1};
}

std::string CellNumberText(const std::string& stored, const NumberStyle& style, bool from_1904) {
  double number = 0;
  const char* end = stored.data() + stored.size();
  if (stored.empty() || std::from_chars(stored.data(), end, number).ptr != end) return stored;
  const double serial = number + (from_1904 ? kExcelDayOf1970 - kMacDayOf1970 : 0);
  if ((style.has_date || style.has_time) && number >= 0 && serial < kSerialOfYear10000) {
    const int64_t seconds = std::llround(number * kSecondsPerDay);
    if (number < 2) return ClockOf(seconds);  // A broadcaster's day may run past 24:00.
    const int64_t of_day = seconds % kSecondsPerDay;
    if (!style.has_date) return ClockOf(of_day);
    static const TimeZone kUtc("UTC");
    const std::string date =
        kUtc.Date(std::llround((serial - kExcelDayOf1970) * kSecondsPerDay) * kMicrosPerSecond);
    return style.has_time && of_day > 0 ? date + " " + ClockOf(of_day) : date;
  }
  // Excel shows 15 digits. It has rounded a longer number, which the exponent then tells.
  std::string text = fmt::format("{:.15G}", number);
  if (text.size() < style.least_digits && number >= 0 && number == std::floor(number))
    text.insert(0, style.least_digits - text.size(), '0');
  const size_t point = std::min(text.find('.'), text.size());
  if (style.least_decimals == 0 || text.find_first_not_of("-.0123456789") != std::string::npos)
    return text;
  if (point == text.size()) text += '.';
  text.resize(std::max(text.size(), point + 1 + std::min(style.least_decimals, kMostPadding)), '0');
  return text;
}

}  // namespace barkprint::inline input
