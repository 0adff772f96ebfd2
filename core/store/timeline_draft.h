#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"

namespace barkprint::inline store {

inline bool IsPlay(const v1::Segment& segment) { return segment.kind() == v1::Segment::KIND_PLAY; }
inline bool IsGap(const v1::Segment& segment) { return segment.kind() == v1::Segment::KIND_GAP; }
Micros SharedTime(const v1::Segment& a, const v1::Segment& b);

// What is left of `whole`, without slivers.
std::vector<TimeRange> Without(const TimeRange& whole, std::vector<TimeRange> holes);

// Moves the segment's seconds within its source along with its times.
void SetTimes(const TimeRange& times, v1::Segment& segment);

// A segment of another kind over the same time of the same station.
v1::Segment FillFor(const v1::Segment& segment, v1::Segment::Kind kind);

// A part of one station's log while it is being changed.
class TimelineDraft {
 public:
  // A new segment's id follows from the segment and from `salt`.
  explicit TimelineDraft(std::vector<v1::Segment> stored, std::string salt = "");

  const std::vector<v1::Segment>& stored() const { return stored_; }
  const std::map<std::string, v1::Segment>& now() const { return now_; }  // By id.

  // Returns its id, which is a new one if it has none.
  std::string Put(v1::Segment segment);
  void Erase(const std::string& id) { now_.erase(id); }

  // Puts `fill` into those of its times that nothing has. Returns the new ids.
  std::vector<std::string> FillHoles(const v1::Segment& fill);

  // A segment that is cut keeps its id for its first part.
  void Cut(const std::vector<TimeRange>& holes,
           const std::function<bool(const v1::Segment&)>& chosen);

  // Sets the revisions, and returns what has changed.
  std::vector<v1::SegmentChange> Finish();

 private:
  std::string PutPart(v1::Segment segment, const TimeRange& times);

  std::vector<v1::Segment> stored_;
  std::string salt_;
  std::map<std::string, v1::Segment> now_;
};

}  // namespace barkprint::inline store
