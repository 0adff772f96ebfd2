#pragma once

#include <functional>
#include <map>
#include <string>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// What selecting and totalling need of a segment. Its views are valid during a visit.
struct Outline {
  std::string_view id;
  v1::Segment::Kind kind = v1::Segment::KIND_UNSPECIFIED;
  TimeRange times;
  uint64_t details = 0;    // A hash of its tracks. 0 if it has none.
  double coverage = 0;     // To four decimals.
  std::string_view marks;  // Joined, each of kMarkDigits.
  Micros logged = 0;       // When a play was first logged. 0 if that is not known.
};

inline constexpr size_t kMarkDigits = 8;

using OutlineVisitor = std::function<bool(const Outline&)>;

uint64_t HashOfDetails(const v1::Segment& play);

// A station's outlines that start within `starts`, by their start and then their id, for as long as
// `visit` returns true.
void ScanOutlineBlocks(const Database& database, const std::string& station,
                       const TimeRange& starts, const OutlineVisitor& visit);

// The stored outlines, while one change alters them. They are packed by station and hour, so that a
// month is read in few steps.
class OutlineBlocks {
 public:
  // `database` must outlive it.
  explicit OutlineBlocks(const Database& database) : database_(database) {}

  void Put(const v1::Segment& segment);
  void Erase(const v1::Segment& segment);
  void Write(Batch& batch) const;

 private:
  using Block = std::map<std::string, std::string>;  // Each entry's rest, by its start and id.

  Block& BlockOf(const v1::Segment& segment);

  const Database& database_;
  std::map<std::string, Block> blocks_;  // By key.
};

}  // namespace barkprint::inline store
