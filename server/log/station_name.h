#pragma once

#include <string>

#include "core/store/station_store.h"

namespace barkprint::inline log {

inline constexpr size_t kLongestName = 128;  // In bytes.

// Both throw kInvalidInput with the cause.
void CheckStationName(const std::string& name);
void CheckNewStationName(const std::string& name);

// Within the server, the `station` of a segment or an airing is its id. This gives each one in
// `message` the station's name, id and zone, as callers see them.
void NameStations(const StationStore& stations, google::protobuf::Message& message);

}  // namespace barkprint::inline log
