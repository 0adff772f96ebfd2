#include "core/calendar/iso_week.h"

#include <date/iso_week.h>
#include <fmt/format.h>

#include <regex>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline calendar {

std::string WeekShown(Micros shown) {
  const iso_week::year_weeknum_weekday day{date::sys_days(date::days(shown / kMicrosPerDay))};
  return fmt::format("{}-W{:02}", static_cast<int>(day.year()),
                     static_cast<unsigned>(day.weeknum()));
}

Micros ParseWeek(const std::string& text) {
  static const std::regex kWeek(R"((\d{4})-?[Ww](\d\d?))");
  std::smatch parts;
  if (text.size() <= 8 && std::regex_match(text, parts, kWeek)) {
    const iso_week::year_weeknum_weekday monday(iso_week::year(std::stoi(parts[1])),
                                                iso_week::weeknum(std::stoul(parts[2])),
                                                iso_week::mon);
    if (monday.ok() && monday.year() > iso_week::year(1970))
      return date::sys_days(monday).time_since_epoch().count() * kMicrosPerDay;
  }
  throw InvalidInput("\"" + Printable(text) + "\" is no week: write one as in 2026-W49");
}

}  // namespace barkprint::inline calendar
