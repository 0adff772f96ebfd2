#pragma once

#include <map>
#include <set>
#include <string>

namespace barkprint {

struct StationList {
  std::map<std::string, std::string> urls;  // By name.
  std::set<std::string> bad_names;  // Of the bad rows. A typo must not stop a running station.
};

// Reads a table with the columns name and url, and reports each bad row with its line. Throws Error
// if the file cannot be read at all.
StationList ReadStationList(const std::string& path, const std::string& code_page);

}  // namespace barkprint
