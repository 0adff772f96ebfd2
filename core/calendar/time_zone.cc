#include "core/calendar/time_zone.h"

#include <date/tz.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <regex>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline calendar {
namespace {

using std::chrono::microseconds;
using Instant = date::sys_time<microseconds>;
using LocalTime = date::local_time<microseconds>;

constexpr size_t kLongestText = 100;

struct Days {
  date::local_days first;
  date::local_days end;
};

const date::time_zone* LocalZone() {
  try {
    const char* name = std::getenv("TZ");
    if (name == nullptr || *name == '\0') return date::current_zone();
    return date::locate_zone(name + static_cast<int>(*name == ':'));
  } catch (const std::runtime_error&) {
    return date::locate_zone("UTC");
  }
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

Days DaysOf(int year, int month, std::optional<int> day) {
  const date::year_month_day first = date::year(year) / month / day.value_or(1);
  if (!first.ok() || year < 1970) throw InvalidInput("there is no such day since 1970");
  return {date::local_days(first), day ? date::local_days(first) + date::days(1)
                                       : date::local_days(first + date::months(1))};
}

// `text` is in lower case, and holds no time of day.
Days ParseDays(const std::string& text) {
  std::smatch part;
  const auto number = [&](size_t i) { return std::stoi(part[i]); };
  const auto matches = [&](const char* pattern) {
    return std::regex_match(text, part, std::regex(pattern));
  };
  if (matches(R"((\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?)") || matches(R"((\d{4})(\d\d)(\d\d))")) {
    return DaysOf(number(1), number(2), number(3));
  }
  if (matches(R"((\d{4})[-/](\d\d?))")) return DaysOf(number(1), number(2), std::nullopt);
  if (matches(R"((\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}))")) {
    const int first = number(1);
    const int second = number(3);
    if (first <= 12 && second <= 12 && first != second) {
      throw InvalidInput(
          fmt::format("it is ambiguous, since the day or the month may come first: type "
                      "{0}-{2:02}-{1:02} or {0}-{1:02}-{2:02}",
                      number(4), first, second));
    }
    return DaysOf(number(4), std::min(first, second), std::max(first, second));
  }
  if (matches(R"((?:[a-z]+,? )?(\d\d?)(?:st|nd|rd|th|\.)?[- ]?([a-z]+)\.?,?[- ]?(\d{4}))") &&
      MonthNamed(part[2])) {
    return DaysOf(number(3), *MonthNamed(part[2]), number(1));
  }
  if (matches(R"((?:[a-z]+,? )?([a-z]+)\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4}))") &&
      MonthNamed(part[1])) {
    return DaysOf(number(3), *MonthNamed(part[1]), number(2));
  }
  if (matches(R"(([a-z]+)[- ](\d{4}))") && MonthNamed(part[1]))
    return DaysOf(number(2), *MonthNamed(part[1]), std::nullopt);
  throw InvalidInput("type it as 2026-03-31 or 2026-03-31 18:30, with a year of four digits");
}

struct Clock {
  microseconds since_midnight;
  std::optional<std::chrono::minutes> offset;  // From UTC.
};

// Cuts the time of day, if there is one, off the end of `text`.
std::optional<Clock> TakeClock(std::string& text) {
  const std::regex pattern(
      R"((?:t|,? +(?:at )?)(\d\d?)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?|(?= ?[ap]m)) ?([ap]m)? ?)"
      R"((z|utc|gmt|([-+])(\d\d):?(\d\d)?)?$)");
  std::smatch part;
  if (!std::regex_search(text, part, pattern)) return std::nullopt;
  const auto number = [&](size_t i) { return part[i].matched ? std::stod(part[i]) : 0; };
  double hour = number(1);
  if (hour > (part[4].matched ? 12 : 24) || number(2) > 59 || number(3) >= 61 || number(7) > 14) {
    throw InvalidInput("there is no such time of day");
  }
  if (part[4].matched) hour = std::fmod(hour, 12) + (part[4] == "pm" ? 12 : 0);
  Clock clock{microseconds(ToMicros(hour * 3600 + number(2) * 60 + number(3)))};
  if (part[5].matched)
    clock.offset.emplace((part[6] == "-" ? -1 : 1) * std::lround(number(7) * 60 + number(8)));
  text.resize(part.position());
  return clock;
}

std::string Formatted(const char* format, const date::time_zone* zone, Micros time) {
  return date::format(
      format,
      date::make_zoned(zone, date::floor<std::chrono::seconds>(Instant(microseconds(time)))));
}

}  // namespace

TimeZone::TimeZone(const std::string& name) {
  try {
    zone_ = name.empty() ? LocalZone() : date::locate_zone(name);
  } catch (const std::runtime_error&) {
    throw InvalidInput("there is no time zone \"" + name +
                       "\": give a name such as Europe/Berlin or UTC");
  }
}

TimeRange TimeZone::Parse(const std::string& text) const {
  const auto micros = [this](LocalTime local) {
    return std::max<Micros>(
        0, zone_->to_sys(local, date::choose::earliest).time_since_epoch().count());
  };
  try {
    std::string rest = FoldCase(Trim(text).substr(0, kLongestText));
    if (rest == "now") return {Now(), Now()};
    const std::optional<Clock> clock = TakeClock(rest);
    const date::local_days today =
        date::floor<date::days>(zone_->to_local(Instant(microseconds(Now()))));
    const date::local_days near = today - date::days(rest == "yesterday" ? 1 : 0);
    const Days days =
        rest == "today" || rest == "yesterday" ? Days{near, near + date::days(1)} : ParseDays(rest);
    if (!clock) return {micros(days.first), micros(days.end)};
    const LocalTime local = days.first + clock->since_midnight;
    if (!clock->offset && zone_->get_info(local).result != date::local_info::unique) {
      throw InvalidInput("the clocks change then: add the offset from UTC, as in +01:00");
    }
    const Micros time =
        clock->offset ? std::max<Micros>(0, (local - *clock->offset).time_since_epoch().count())
                      : micros(local);
    return {time, time};
  } catch (const Error& error) {
    throw InvalidInput(fmt::format("cannot use the date \"{}\": {}", text, error.what()));
  }
}

TimeRange TimeZone::WhileClocksShow(const TimeRange& shown) const {
  const auto instant = [this](Micros time, date::choose choice) {
    return zone_->to_sys(LocalTime(microseconds(time)), choice).time_since_epoch().count();
  };
  const Micros end = std::min(instant(shown.end - 1, date::choose::latest) + 1,
                              instant(shown.end, date::choose::latest));
  return {instant(shown.first, date::choose::earliest), end};
}

std::string TimeZone::Rfc3339(Micros time) const {
  time += 500;
  const std::string offset = Formatted("%Ez", zone_, time);
  return fmt::format("{}.{:03}{}", Formatted("%FT%T", zone_, time), time / 1000 % 1000,
                     offset == "+00:00" ? "Z" : offset);
}

std::string TimeZone::Format(const std::string& format, Micros time) const {
  return Formatted(format.c_str(), zone_, time);
}

std::string TimeZone::Date(Micros time) const { return Formatted("%F", zone_, time); }
std::string TimeZone::TimeOfDay(Micros time) const { return Formatted("%T", zone_, time); }

}  // namespace barkprint::inline calendar
