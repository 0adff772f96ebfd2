#include "client/input/sheet_values.h"

#include <fmt/core.h>

#include <cmath>
#include <regex>

#include "core/calendar/time_zone.h"
#include "core/calendar/excel_days.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline input {
namespace {

constexpr size_t kLongestCell = 60;
constexpr int kLatestHour = 47;

std::string Plain(const std::string& text) { return FoldName(CutUtf8(text, kLongestCell)); }

// A date column may be saved with a time of midnight.
std::string DateOnly(const std::string& text) {
  static const std::regex kMidnight(R"([t ]+(0?0:00(:00(\.0+)?)?|12:00(:00)? ?am)$)");
  return std::regex_replace(Plain(text), kMidnight, "");
}

struct Numbers {
  int first;
  int second;
  int year;
  char separator;
};

std::optional<Numbers> YearLast(const std::string& date) {
  static const std::regex kPattern(R"((\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d))");
  std::smatch part;
  if (!std::regex_match(date, part, kPattern)) return std::nullopt;
  const bool short_year = part[4].length() == 2;
  if (short_year && part[2] == "-") return std::nullopt;  // The year may as well be first.
  return Numbers{std::stoi(part[1]), std::stoi(part[3]),
                 std::stoi(part[4]) + (short_year ? 2000 : 0), part[2].str()[0]};
}

std::string IsoDate(const Numbers& date, DateOrder order, const std::string& text) {
  if (order == DateOrder::kUnknown && date.first != date.second)
    throw InvalidInput("in the date \"" + text +
                       "\" the day or the month may come first: give --date-order");
  return order == DateOrder::kDayFirst
             ? fmt::format("{}-{}-{}", date.year, date.second, date.first)
             : fmt::format("{}-{}-{}", date.year, date.first, date.second);
}

}  // namespace

DateOrder OrderOf(const std::vector<std::string>& dates) {
  bool day_first = false;
  bool month_first = false;
  for (const std::string& text : dates) {
    const std::optional<Numbers> date = YearLast(DateOnly(text));
    if (!date) continue;
    day_first = day_first || date->first > 12 || (date->separator == '.' && date->second <= 12);
    month_first = month_first || date->second > 12;
  }
  if (day_first == month_first) return DateOrder::kUnknown;
  return day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
}

Micros ParseDay(const std::string& text, DateOrder order) {
  static const std::regex kSerial(R"([3-7]\d{4}([.,]0+)?)");
  static const std::regex kShortYear(R"(^(\d\d?-[a-z]{3}-)(\d\d)$)");  // As in 2-Mar-26.
  std::string date = DateOnly(text);
  if (std::regex_match(date, kSerial)) return (std::stoi(date) - kExcelDayOf1970) * kMicrosPerDay;
  if (const std::optional<Numbers> numbers = YearLast(date)) date = IsoDate(*numbers, order, text);
  if (std::regex_match(date, kShortYear)) date.insert(date.size() - 2, "20");
  static const TimeZone kUtc("UTC");
  const TimeRange day = kUtc.Parse(date);
  if (day.size() != kMicrosPerDay) throw InvalidInput("the date \"" + text + "\" is not one day");
  return day.first;
}

Micros ParseTimeOfDay(const std::string& text) {
  // A spreadsheet keeps a time as a share of a day, or on its own first day.
  static const std::regex kShare(R"([01][.,]\d{3,})");
  static const std::regex kClock(
      R"((?:1899-12-3[01][t ])?(\d\d?)(?:(?:[:h]|\.(?!\d\d$)|)(\d\d)(?::(\d\d)(?:\.0+)?)?|\.(\d\d)|h| ?(?=[ap]))(?: ?([ap])\.?m\.?)?)");
  std::string plain = Plain(text);
  if (std::regex_match(plain, kShare)) {
    plain[1] = '.';
    return std::llround(std::stod(plain) * 86400) * kMicrosPerSecond;
  }
  std::smatch part;
  const bool matches = std::regex_match(plain, part, kClock);
  const auto number = [&](size_t i) { return matches && part[i].matched ? std::stoi(part[i]) : 0; };
  // 0.25 is six in the morning as a share, and 0:25 as a time.
  const bool ambiguous = matches && part[4].matched && part[1] == "0";
  const bool twelve_hours = matches && part[5].matched;
  const int minute = number(2) + number(4);
  if (!matches || ambiguous || number(1) > (twelve_hours ? 12 : kLatestHour) || minute > 59 ||
      number(3) > 59)
    throw InvalidInput("cannot use the time of day \"" + text + "\": type it as 18:30");
  const int hour = twelve_hours ? number(1) % 12 + (part[5] == "p" ? 12 : 0) : number(1);
  return (hour * 3600 + minute * 60 + number(3)) * kMicrosPerSecond;
}

Amount ParseAmount(const std::string& text) {
  // Three digits after the last mark are thousands, unless a zero stands before it.
  static const std::regex kPattern(
      R"((-?)([^-\d(),]*?) ?(-?)(\d+|[1-9]\d{0,2}(?:([ ,.']|’)\d{3})(?:\5\d{3})*)(?:([.,])(\d{1,2}|\d{4,}|-))? ?([^-\d(),]*))");
  const std::string plain = Plain(text);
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
