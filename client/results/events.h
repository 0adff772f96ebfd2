#pragma once

#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline results {

struct Event {
  std::string id;    // The same on every try.
  std::string type;  // As in "play.added".
  std::string time;  // When it was seen, in RFC 3339.
  std::string data;  // A JSON object.
};

// The events of a response's changes: those of plays, and with `of_every_kind` the others too.
std::vector<Event> EventsOf(const v1::WatchPlaysResponse& response, const Zones& zones,
                            bool of_every_kind);

}  // namespace barkprint::inline results
