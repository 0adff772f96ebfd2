#pragma once

#include <functional>
#include <string>
#include <vector>

#include "client/remote/connection.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline remote {

// A part of the play log, as people name it. What is empty or zero leaves nothing out.

struct LogSpan {
  std::string station;
  std::string from;
  std::string to;
  std::string time_zone;          // Without it, each station's own.
  std::string default_time_zone;  // For the stations without one. Empty for this machine's.
};

struct SelectionOptions {
  LogSpan span;
  std::vector<std::string> stations;
  std::vector<std::string> tracks;
  std::vector<std::string> fields;  // As NAME=VALUE.
  std::vector<std::string> marks;
  std::string search;
  std::string type;
  std::string kind;
  std::string details;
  double min_seconds = 0;
  double min_aired = 0;  // In percent of the recording.
};

// Both throw kInvalidInput with the cause.
v1::Period PeriodOf(const LogSpan& span);
v1::ListPlaysRequest RequestOf(const SelectionOptions& options);

inline Zones ZonesOf(const v1::Period& period) {
  return Zones(period.time_zone(), period.default_time_zone());
}

// Returns whether there were any.
bool ForEachSegment(const Connection& connection, const v1::ListPlaysRequest& request,
                    const std::function<void(const v1::Segment&)>& visit);

v1::GetTotalsRequest TotalsRequest(const v1::ListPlaysRequest& plays,
                                   const std::vector<v1::Total::By>& by);

// Of music, unless `plays` names a type. Without a week, the last that has ended.
v1::GetChartRequest ChartRequest(const v1::ListPlaysRequest& plays, const std::string& week,
                                 const std::string& weight, int size);

void ForEachChange(const Connection& connection, const v1::ListPlaysRequest& plays, Micros since,
                   const std::function<void(const v1::SegmentChange&)>& visit);

// All the responses as one. `pulse` is called each second while the server works.
v1::GetTotalsResponse GetTotals(const Connection& connection, const v1::GetTotalsRequest& request,
                                const std::function<void()>& pulse = {});

}  // namespace barkprint::inline remote
