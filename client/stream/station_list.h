#pragma once

#include <map>
#include <string>

namespace barkprint {

struct StationList {
  std::map<std::string, std::string> urls;  // By name.
  bool has_bad_rows = false;
};

// Reads a table with the columns name and url, and reports each bad row with its line. Throws Error
// if the file cannot be read at all.
StationList ReadStationList(const std::string& path);

}  // namespace barkprint
