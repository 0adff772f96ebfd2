#pragma once

#include <deque>
#include <set>
#include <string>

#include "barkprint/v1/reporting.pb.h"
#include "core/reports/selection.h"
#include "core/store/audit_store.h"

namespace barkprint::inline reports {

// How a part of the log differs from what it was at some time. The audit has the plays as they
// were, and the outlines tell which are new. One thread at a time.
class ChangedPlays {
 public:
  // Throws kInvalidInput for a filter that cannot be read.
  ChangedPlays(const LogView& log, const AuditStore& audit, const v1::ListPlaysRequest& plays,
               Micros since);

  // Nothing after the last.
  std::optional<v1::SegmentChange> Next();

 private:
  bool IsSelected(const v1::Segment& segment) const;
  void Compare(v1::Segment then);
  void ReadNewPlays();

  Selection selection_;
  std::deque<v1::SegmentChange> waiting_;
  std::set<std::string> compared_;        // The ids of those that were changed.
  std::optional<std::string> next_ = "";  // The position from which new plays are still to be read.
};

}  // namespace barkprint::inline reports
