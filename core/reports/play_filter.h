#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>

#include "barkprint/v1/monitoring.pb.h"
#include "core/store/track_store.h"
#include "proto/track_search.h"

namespace barkprint::inline reports {

// All of a request's filters but those of stations and times, for a caller with this account or
// with none. One thread at a time.
class PlayFilter {
 public:
  // `catalog` must outlive the filter. Throws kInvalidInput for a filter that cannot be read.
  PlayFilter(const TrackStore& catalog, std::string account, const v1::ListPlaysRequest& request);

  const std::set<std::string>& track_ids() const { return track_ids_; }
  bool filters_tracks() const { return filters_tracks_; }
  // Whether it takes any segment of this kind, which is no play.
  bool TakesAir(v1::Segment::Kind kind) const;
  bool takes_everything() const;
  // `marks` are joined, as in an outline.
  bool TakesPlay(Micros length, double coverage, std::string_view marks) const;
  bool Takes(const v1::Track& track) const;

  // Leaves a play the tracks that the caller may see, with the details that were asked for, and
  // lists them in `tracks`. Its `track` becomes one that fits. Returns whether it has any.
  bool Confine(v1::Segment& play);
  // The segment as the caller is to have it, if it fits.
  std::optional<v1::Segment> View(v1::Segment segment);
  // What the change is to the caller, if it is anything.
  std::optional<v1::SegmentChange> View(v1::SegmentChange change);

 private:
  void UpdateDetails(v1::Track& aired);

  const TrackStore& catalog_;
  std::string account_;
  v1::ListPlaysRequest request_;
  std::set<std::string> track_ids_;
  std::vector<std::string> isrcs_;                       // Those of them that may be one.
  std::map<std::string, std::set<std::string>> fields_;  // Folded.
  std::set<std::string, std::less<>> marks_;
  TrackSearch search_;
  bool filters_tracks_ = false;
  std::unordered_map<std::string, std::optional<StoredTrack>> latest_;
};

}  // namespace barkprint::inline reports
