#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "client/net/net_options.h"
#include "core/base/details.h"
#include "core/base/logger.h"

namespace barkprint::inline worker {

// Where a station's air comes from.
struct StationSource {
  std::vector<std::string> urls;  // Tried in turn. Or else one path.
  StreamOptions options;

  std::string leased_name;  // It may change while the station runs.

  bool operator==(const StationSource& other) const {
    return urls == other.urls && options == other.options;
  }
};

StationSource SourceOf(const v1::StationSettings& settings);
v1::StationSettings SettingsOf(const StationSource& source);

struct StationList {
  std::map<std::string, StationSource> sources;  // By name.
  std::map<std::string, Details> other_cells;    // By name too: time_zone, and the user's own.
  std::set<std::string> columns;
  std::set<std::string> bad_names;  // Of rows that cannot be used.
};

// Reads a table with the columns name and url. What a row leaves empty is as in `defaults`. Tells
// why a row cannot be used, and throws Error if the file cannot.
StationList ReadStationList(const std::string& path, const std::string& code_page,
                            const StreamOptions& defaults, const Logger& tell);

}  // namespace barkprint::inline worker
