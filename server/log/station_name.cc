#include "server/log/station_name.h"

#include "core/base/error.h"
#include "core/base/text.h"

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

}  // namespace barkprint::inline log
