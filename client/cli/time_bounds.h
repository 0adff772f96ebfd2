#pragma once

#include "client/cli/wrong_usage.h"
#include "client/remote/log_query.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline cli {

// Times on the command line. A bad one is wrong usage, and is told without a server.

template <typename Read>
auto AsUsage(const Read& read) {
  try {
    return read();
  } catch (const Error& error) {
    throw WrongUsage(error.what());
  }
}

// Of --time-zone, with this machine's for the stations that have none.
inline Zones ZonesGiven(const std::string& name) {
  return AsUsage([&] { return Zones(name); });
}

inline TimeRange TimeOf(const std::string& text, const TimeZone& zone) {
  return AsUsage([&] { return zone.Parse(text); });
}

inline v1::Period PeriodGiven(const LogSpan& span) {
  return AsUsage([&] { return PeriodOf(span); });
}

}  // namespace barkprint::inline cli
