#pragma once

#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "client/remote/connection.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline remote {

// Each is given what it is playing only if that fits `playing`.
std::vector<v1::Station> ListStations(const Connection& connection,
                                      const v1::ListPlaysRequest& playing = {});

v1::Station GetStation(const Connection& connection, const std::string& name);

v1::Station CreateStation(const Connection& connection, const std::string& name,
                          const v1::StationSettings& settings);
// Sets what `paths` name, and renames it unless `new_name` is empty.
v1::Station UpdateStation(const Connection& connection, const std::string& name,
                          const v1::StationSettings& settings,
                          const std::vector<std::string>& paths, const std::string& new_name = "");

void DeleteStation(const Connection& connection, const std::string& name, bool with_log);

// Says that the server knows no such station, and names one that is nearly the same. Nothing if it
// knows it.
std::string UnknownStationNote(const std::vector<v1::Station>& stations, const std::string& name);

// The zone of a station's times. It need not exist.
TimeZone ZoneOfStation(const Connection& connection, const std::string& name, const Zones& zones);

// The names of those that have a log.
std::vector<std::string> LoggedStations(const Connection& connection);

std::vector<std::string> NamesOf(const std::vector<v1::Station>& stations);

}  // namespace barkprint::inline remote
