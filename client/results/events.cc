#include "client/results/events.h"

#include "client/results/segment_rows.h"
#include "core/base/sha256.h"

namespace barkprint::inline results {

std::vector<Event> EventsOf(const v1::WatchPlaysResponse& response, const Zones& zones,
                            bool of_every_kind) {
  std::vector<Event> events;
  for (const v1::SegmentChange& change : response.changes()) {
    const v1::Segment& segment = change.segment();
    if (!segment.has_track() && !of_every_kind) continue;
    const auto add = [&](const std::string& name) {
      const std::string place = response.resume_token() + std::to_string(events.size());
      events.push_back({"msg_" + Sha256::Of(place + segment.id()).substr(0, 32),
                        (segment.has_track() ? "play." : "segment.") + name,
                        zones.usual().Rfc3339(Now()),
                        SegmentRow(segment, zones).Add("change", name).ToJson().dump()});
    };
    add(ChangeName(change));
    if (change.first_on_station()) add("first");
  }
  return events;
}

}  // namespace barkprint::inline results
