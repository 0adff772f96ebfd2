#pragma once

#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "client/remote/connection.h"

namespace barkprint::inline remote {

std::vector<v1::Station> ListStations(const Connection& connection);

v1::Station GetStation(const Connection& connection, const std::string& name);

// These two throw kInvalidInput for a time zone that this machine does not know.
v1::Station CreateStation(const Connection& connection, const std::string& name,
                          const v1::StationSettings& settings);
// Sets what `paths` name, or all if there are none.
v1::Station UpdateStation(const Connection& connection, const std::string& name,
                          const v1::StationSettings& settings,
                          const std::vector<std::string>& paths);

v1::Station RenameStation(const Connection& connection, const std::string& name,
                          const std::string& new_name);
void DeleteStation(const Connection& connection, const std::string& name, bool with_log);

// Says that the server knows no such station, and names one that is nearly the same. Nothing if it
// knows it.
std::string UnknownStationNote(const std::vector<v1::Station>& stations, const std::string& name);

// The name of the zone for a station's times: `given`, or else its own. Empty for this machine's.
std::string ZoneNameFor(const std::vector<v1::Station>& stations, const std::string& name,
                        const std::string& given);

std::vector<std::string> NamesOf(const std::vector<v1::Station>& stations);

}  // namespace barkprint::inline remote
