#include "core/calendar/time_zone.h"

#include <date/tz.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/calendar/date_text.h"

namespace barkprint::inline calendar {
namespace {

using std::chrono::microseconds;
using Instant = date::sys_time<microseconds>;
using LocalTime = date::local_time<microseconds>;

const date::time_zone* LocalZone() {
  try {
    const char* name = std::getenv("TZ");
    if (name == nullptr || *name == '\0') return date::current_zone();
    return date::locate_zone(name + static_cast<int>(*name == ':'));
  } catch (const std::runtime_error&) {
    return date::locate_zone("UTC");
  }
}

}  // namespace

TimeZone::TimeZone(const std::string& name) {
  try {
    zone_ = name.empty() ? LocalZone() : date::locate_zone(name);
    name_ = name.empty() ? zone_->name() : name;
  } catch (const std::runtime_error&) {
    throw InvalidInput("there is no time zone \"" + name +
                       "\": give a name such as Europe/Berlin or UTC");
  }
}

Micros TimeZone::OffsetAt(Micros time) const {
  return zone_->get_info(Instant(microseconds(time))).offset.count() * kMicrosPerSecond;
}

TimeRange TimeZone::Parse(const std::string& text) const {
  const Micros now = Now();
  if (FoldName(text) == "now") return {now, now};
  try {
    const auto [shown, offset] =
        ParseTypedTime(text, (now + OffsetAt(now)) / kMicrosPerDay * kMicrosPerDay);
    if (shown.size() == 0 && !offset &&
        zone_->get_info(LocalTime(microseconds(shown.first))).result != date::local_info::unique)
      throw InvalidInput("the clocks change then: add the offset from UTC, as in +01:00");
    const auto instant = [this, given = offset](Micros time) {
      const Instant own = zone_->to_sys(LocalTime(microseconds(time)), date::choose::earliest);
      return std::clamp<Micros>(given ? time - *given : own.time_since_epoch().count(), 0,
                                kEndOfTime);
    };
    return {instant(shown.first), instant(shown.end)};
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
  const Micros offset = OffsetAt(time);
  const int64_t minutes = std::abs(offset) / (60 * kMicrosPerSecond);
  return fmt::format(
      "{}T{}.{:03}{}", DateShown(time + offset), ClockShown(time + offset), time / 1000 % 1000,
      offset == 0
          ? "Z"
          : fmt::format("{}{:02}:{:02}", offset < 0 ? '-' : '+', minutes / 60, minutes % 60));
}

std::string TimeZone::Format(const std::string& format, Micros time) const {
  return date::format(
      format,
      date::make_zoned(zone_, date::floor<std::chrono::seconds>(Instant(microseconds(time)))));
}

std::string TimeZone::Date(Micros time) const { return DateShown(time + OffsetAt(time)); }
std::string TimeZone::TimeOfDay(Micros time) const { return ClockShown(time + OffsetAt(time)); }

std::string DateShown(Micros shown) {
  const date::year_month_day day = date::floor<date::days>(Instant(microseconds(shown)));
  return fmt::format("{}-{:02}-{:02}", static_cast<int>(day.year()),
                     static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
}

std::string ClockShown(Micros shown) {
  const int64_t seconds = (shown + kMicrosPerDay) % kMicrosPerDay / kMicrosPerSecond;
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

TimeZone Zones::For(const std::string& own) const {
  return is_given_ || own.empty() ? usual_ : TimeZone(own);
}

}  // namespace barkprint::inline calendar
