#pragma once

#include <functional>
#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// What people have changed in the play log. Nothing here expires. Any thread may read.
class CorrectionStore {
 public:
  using Visitor = std::function<void(const std::string& segment_id, v1::Correction)>;

  // `database` must outlive the store.
  explicit CorrectionStore(const Database& database) : database_(database) {}

  // Files the correction under a segment that it made, changed or removed.
  static void Add(const std::string& segment_id, const v1::Correction& correction, Batch& batch);

  // The oldest first.
  std::vector<v1::Correction> HistoryOf(const std::string& segment_id) const;
  void Scan(const Visitor& visit) const;

  // Those of the station's segments that ended by `time`.
  void DeleteOf(const std::string& station, Micros time, Batch& batch) const;

  // The station's plays that were deleted or edited, as they were, if they start within `starts`.
  std::vector<v1::Segment> Struck(const std::string& station, const TimeRange& starts) const;

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
