#include "server/log/station_name.h"

#include "barkprint/v1/describing.pb.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "proto/message_parts.h"

namespace barkprint::inline log {

void CheckStationName(const std::string& name) {
  if (name.empty() || name.size() > kLongestName || Printable(name) != name) {
    throw InvalidInput("a station's name must have 1 to 128 bytes, and no control characters");
  }
}

// A browser takes these two out of a URL's path, so the console could never reach the station.
void CheckNewStationName(const std::string& name) {
  CheckStationName(name);
  if (name == "." || name == "..") throw InvalidInput("a station's name cannot be . or ..");
}

void NameStations(const StationStore& stations, google::protobuf::Message& message) {
  std::map<std::string, NamedStation> known;
  const auto name = [&](auto* aired) {
    if (aired == nullptr || aired->station().empty()) return;
    const auto [entry, is_new] = known.try_emplace(aired->station());
    if (is_new) entry->second = stations.Named(aired->station());
    aired->set_station_id(entry->second.id);
    aired->set_station(entry->second.name);
    aired->set_time_zone(entry->second.time_zone);
  };
  ForEachPart(message, [&](google::protobuf::Message& part) {
    name(google::protobuf::DynamicCastToGenerated<v1::Segment>(&part));
    name(google::protobuf::DynamicCastToGenerated<v1::Airing>(&part));
  });
}

}  // namespace barkprint::inline log
