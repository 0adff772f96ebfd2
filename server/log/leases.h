#pragma once

#include <map>
#include <string>

#include "barkprint/internal/change.pb.h"
#include "core/base/time.h"

namespace barkprint::inline log {

// A worker that has not been heard of for this long loses its stations.
inline constexpr Micros kLeaseTime = 9 * kMicrosPerSecond;

// Which worker has which station.
struct Leases {
  std::map<std::string, internal::ManagedStation> stations;  // By id.
  std::map<std::string, internal::Worker> workers;           // By id.

  // Notes the request, drops the workers that are gone, and shares the stations evenly, moving as
  // few as that allows. The same state and arguments always give the same result.
  void Renew(const v1::LeaseStationsRequest& request, Micros now);

  bool HasSameOwners(const Leases& other) const;
};

}  // namespace barkprint::inline log
