#include "core/calendar/date_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <regex>

#include "core/base/text.h"
#include "core/calendar/excel_days.h"

namespace barkprint::inline calendar {
namespace {

constexpr size_t kLongestText = 100;
constexpr int kLatestHour = 47;
constexpr Micros kMicrosPerMinute = 60 * kMicrosPerSecond;

// Its groups are the hour, the minute, the second, the minute after a point, and "a" or "p".
constexpr std::string_view kClock =
    R"((\d\d?)(?:(?:[:h]|\.(?!\d\d$)|)(\d\d)(?::(\d\d(?:\.\d+)?))?|\.(\d\d)|h| ?(?=[ap]))(?: ?([ap])\.?m\.?)?)";
constexpr std::string_view kYearLast = R"((\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d))";

std::string Plain(const std::string& text) { return FoldName(CutUtf8(Trim(text), kLongestText)); }

std::regex Pattern(std::string_view before, std::string_view middle = "",
                   std::string_view after = "") {
  return std::regex(fmt::format("{}{}{}", before, middle, after));
}

double NumberIn(const std::ssub_match& part) { return part.matched ? std::stod(part) : 0; }

std::optional<Micros> ClockIn(const std::smatch& part, int latest_hour) {
  const bool twelve_hours = part[5].matched;
  const double minute = NumberIn(part[2]) + NumberIn(part[4]);
  double hour = NumberIn(part[1]);
  if (hour > (twelve_hours ? 12 : latest_hour) || minute > 59 || NumberIn(part[3]) >= 61)
    return std::nullopt;
  if (twelve_hours) hour = std::fmod(hour, 12) + (part[5] == "p" ? 12 : 0);
  return ToMicros(hour * 3600 + minute * 60 + NumberIn(part[3]));
}

std::optional<int> MonthNamed(const std::string& word) {
  static constexpr std::array<std::string_view, 12> kMonths = {
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  const auto* month =
      std::ranges::find_if(kMonths, [&](std::string_view name) { return name.starts_with(word); });
  if (word.size() < 3 || month == kMonths.end()) return std::nullopt;
  return static_cast<int>(month - kMonths.begin()) + 1;
}

TimeRange DaysOf(int year, int month, std::optional<int> day) {
  const auto first = std::chrono::year(year < 100 ? 2000 + year : year) / month / day.value_or(1);
  if (!first.ok() || first.year() < std::chrono::year(1970))
    throw InvalidInput("there is no such day since 1970");
  const auto micros = [](std::chrono::sys_days date) {
    return date.time_since_epoch().count() * kMicrosPerDay;
  };
  return {micros(first),
          day ? micros(first) + kMicrosPerDay : micros(first + std::chrono::months(1))};
}

// A column has an order, which may be unknown, and may have short years.
using ColumnOrder = std::optional<DateOrder>;

TimeRange DayOfNumbers(int first, int second, int year, ColumnOrder column) {
  if (column == DateOrder::kDayFirst) return DaysOf(year, second, first);
  if (column == DateOrder::kMonthFirst) return DaysOf(year, first, second);
  if (first != second && (column || std::max(first, second) <= 12)) {
    throw AmbiguousDate(
        fmt::format("it is ambiguous, since the day or the month may come first: type "
                    "{0}-{2:02}-{1:02} or {0}-{1:02}-{2:02}",
                    year, first, second));
  }
  return DaysOf(year, std::min(first, second), std::max(first, second));
}

// Nothing if `text` has not the form of a day or a month.
std::optional<TimeRange> DaysIn(const std::string& text, ColumnOrder column, Micros today) {
  static const std::regex kIso(R"((\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?)");
  static const std::regex kDigits(R"((\d{4})(\d\d)(\d\d))");
  static const std::regex kMonth(R"((\d{4})[-/](\d\d?))");
  static const std::regex kNumbers = Pattern(kYearLast);
  static const std::regex kDayFirst(
      R"((?:[a-z]+,? )?(\d\d?)(?:st|nd|rd|th|\.)?[- ]?([a-z]+)\.?,?(?:[- ]?(\d{4})|-(\d\d)))");
  static const std::regex kMonthFirst(
      R"((?:[a-z]+,? )?([a-z]+)\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4}))");
  static const std::regex kNamedMonth(R"(([a-z]+)[- ](\d{4}))");
  std::smatch part;
  const auto number = [&](size_t i) { return static_cast<int>(NumberIn(part[i])); };
  const auto is = [&](const std::regex& form) { return std::regex_match(text, part, form); };
  if (!column && text == "today") return TimeRange{today, today + kMicrosPerDay};
  if (!column && text == "yesterday") return TimeRange{today - kMicrosPerDay, today};
  if (is(kIso) || is(kDigits)) return DaysOf(number(1), number(2), number(3));
  if (is(kMonth)) return DaysOf(number(1), number(2), std::nullopt);
  // With hyphens, a short year may as well come first.
  if (is(kNumbers) && (part[4].length() == 4 || (column && part[2] != "-")))
    return DayOfNumbers(number(1), number(3), number(4), column);
  if (is(kDayFirst) && MonthNamed(part[2]) && (part[3].matched || column))
    return DaysOf(number(3) + number(4), *MonthNamed(part[2]), number(1));
  if (is(kMonthFirst) && MonthNamed(part[1]))
    return DaysOf(number(3), *MonthNamed(part[1]), number(2));
  if (is(kNamedMonth) && MonthNamed(part[1]))
    return DaysOf(number(2), *MonthNamed(part[1]), std::nullopt);
  return std::nullopt;
}

ShownTime TimeIn(const std::string& text, ColumnOrder column, Micros today) {
  static const std::regex kAtEnd =
      Pattern(R"((?:t|,? (?:at )?))", kClock, R"( ?(z|utc|gmt|([-+])(0\d|1[0-4]):?(\d\d)?)?$)");
  if (const std::optional<TimeRange> days = DaysIn(text, column, today)) return {*days};
  std::smatch part;
  const std::optional<TimeRange> day =
      std::regex_search(text, part, kAtEnd) ? DaysIn(part.prefix(), column, today) : std::nullopt;
  if (!day)
    throw InvalidInput("type it as 2026-03-31 or 2026-03-31 18:30, with a year of four digits");
  const std::optional<Micros> clock = ClockIn(part, 24);
  if (!clock) throw InvalidInput("there is no such time of day");
  ShownTime time{{day->first + *clock, day->first + *clock}};
  if (part[6].matched) {
    time.offset = (part[7] == "-" ? -kMicrosPerMinute : kMicrosPerMinute) *
                  std::lround(60 * NumberIn(part[8]) + NumberIn(part[9]));
  }
  return time;
}

}  // namespace

DateOrder OrderOf(const std::vector<std::string>& dates) {
  static const std::regex kAtStart = Pattern("^", kYearLast);
  bool day_first = false;
  bool month_first = false;
  for (const std::string& text : dates) {
    const std::string plain = Plain(text);
    std::smatch part;
    if (!std::regex_search(plain, part, kAtStart) || (part[4].length() == 2 && part[2] == "-"))
      continue;
    day_first = day_first || NumberIn(part[1]) > 12 || (part[2] == "." && NumberIn(part[3]) <= 12);
    month_first = month_first || NumberIn(part[3]) > 12;
  }
  if (day_first == month_first) return DateOrder::kUnknown;
  return day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
}

ShownTime ParseTypedTime(const std::string& text, Micros today) {
  return TimeIn(Plain(text), std::nullopt, today);
}

Micros ParseDay(const std::string& text, DateOrder order, bool from_1904) {
  static const std::regex kSerial(R"([3-7]\d{4}([.,]0+)?)");
  const std::string plain = Plain(text);
  if (std::regex_match(plain, kSerial))
    return (std::stoi(plain) - (from_1904 ? kMacDayOf1970 : kExcelDayOf1970)) * kMicrosPerDay;
  // A date column may be saved with a time of midnight.
  const auto [shown, offset] = TimeIn(plain, order, 0);
  if (shown.first % kMicrosPerDay != 0 || shown.size() > kMicrosPerDay || offset)
    throw InvalidInput("it is not one day");
  return shown.first;
}

Micros ParseTimeOfDay(const std::string& text) {
  // A spreadsheet keeps a time as a share of a day, or on its own first day.
  static const std::regex kShare(R"([01][.,]\d{3,})");
  static const std::regex kAlone = Pattern("(?:1899-12-3[01][t ])?", kClock);
  std::string plain = Plain(text);
  if (std::regex_match(plain, kShare)) {
    plain[1] = '.';
    return std::llround(std::stod(plain) * 86400) * kMicrosPerSecond;
  }
  std::smatch part;
  // 0.25 is six in the morning as a share, and 0:25 as a time.
  const bool readable =
      std::regex_match(plain, part, kAlone) && !(part[4].matched && part[1] == "0");
  const std::optional<Micros> clock = readable ? ClockIn(part, kLatestHour) : std::nullopt;
  if (!clock) throw InvalidInput("cannot use the time of day \"" + text + "\": type it as 18:30");
  return *clock;
}

}  // namespace barkprint::inline calendar
