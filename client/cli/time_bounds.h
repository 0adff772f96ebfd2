#pragma once

#include "client/cli/wrong_usage.h"
#include "core/calendar/time_zone.h"
#include "proto/timestamps.h"

// Times on the command line. A bad one is wrong usage.

namespace barkprint::inline cli {

// A part of the play log. What is empty sets no bound.
struct LogSpan {
  std::string station;
  std::string from;
  std::string to;
  std::string time_zone;
};

inline TimeZone ZoneOf(const std::string& name) {
  try {
    return TimeZone(name);
  } catch (const Error& error) {
    throw WrongUsage(error.what());
  }
}

inline TimeRange TimeOf(const std::string& text, const TimeZone& zone) {
  try {
    return zone.Parse(text);
  } catch (const Error& error) {
    throw WrongUsage(error.what());
  }
}

// A day or a month given as --to is included whole.
template <typename Request>
void SetBounds(const LogSpan& span, const TimeZone& zone, Request& request) {
  if (!span.from.empty()) *request.mutable_from_time() = TimestampOf(TimeOf(span.from, zone).first);
  if (!span.to.empty())
    *request.mutable_to_time() = TimestampOf(std::min(kEndOfTime, TimeOf(span.to, zone).end));
  if (BoundsOf(request).end < BoundsOf(request).first) throw WrongUsage("--to is before --from");
}

}  // namespace barkprint::inline cli
