#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "client/airchecks/aircheck.h"

namespace barkprint::inline airchecks {

struct AircheckTerms {
  int days = 30;
  int spot_days = 93;
  // When the station's adverts and jingles aired, of those that reach into some times. May throw.
  std::function<std::vector<TimeRange>(const std::string& station_id, const TimeRange&)> spots;
  CancelCheck cancelled;
};

// Deletes a station's files that are too old, once their spots are saved. Age counts from when a
// file was written, so that the airchecks of an old recording are kept as long. If it throws, what
// is left stays.
void ExpireAirchecks(const std::filesystem::path& top, const std::string& station_id,
                     const AircheckTerms& terms);

}  // namespace barkprint::inline airchecks
