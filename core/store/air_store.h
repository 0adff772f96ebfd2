#pragma once

#include <optional>
#include <string>

#include "core/base/time.h"
#include "core/fingerprint/piece.h"
#include "core/store/database.h"

namespace barkprint::inline store {

inline constexpr size_t kAirBlockSeconds = 30;

// Successive pieces of a station's air.
struct AirBlock {
  Micros origin = 0;  // When piece 0 of their source aired.
  Fingerprint pieces;

  Micros TimeOf(const Piece& piece) const { return origin + piece.number * kMicrosPerSecond; }
};

// The stations' kept fingerprints. Any thread may call any method.
class AirStore {
 public:
  // `database` must outlive the store.
  explicit AirStore(Database& database) : database_(database) {}

  // The block spans at most kAirBlockSeconds. It expires by `now`, not by when it aired.
  static void Add(const std::string& station, const AirBlock& block, Micros now, Batch& batch);

  // Every station's blocks, each with the time at which it was added.
  void Scan(const std::function<void(const std::string&, const AirBlock&, Micros)>& visit) const;

  // The block that follows `position` and starts within `starts`. Moves `position`, which is empty
  // at first, to it.
  std::optional<AirBlock> Next(const std::string& station, const TimeRange& starts,
                               std::string& position) const;

  // Deletes up to `most` of a station's blocks that start before `time`. Returns whether there were
  // any.
  static bool DeleteSome(const Database& database, const std::string& station, Micros time,
                         int most, Batch& batch);

  // Removes a bounded number of the blocks that were added before `time`. Returns whether it did.
  bool Expire(Micros time);

 private:
  Database& database_;
};

}  // namespace barkprint::inline store
