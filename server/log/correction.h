#pragma once

#include "barkprint/internal/change.pb.h"
#include "core/base/error.h"
#include "core/store/play_store.h"

namespace barkprint::inline log {

struct Corrected {
  v1::Correction correction;
  std::vector<v1::SegmentChange> changes;
  std::vector<std::string> ids;  // Of the segment, and of what now stands in its place.
};

// What a person's correction, made at `time`, does to the log. It leaves no hole. Throws kNotFound
// or kInvalidInput with the cause.
Corrected PlanCorrection(const PlayStore& store, const internal::Correct& request, Micros time);

Error NoSuchSegment(const std::string& id);

}  // namespace barkprint::inline log
