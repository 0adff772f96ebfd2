#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <functional>
#include <map>
#include <set>
#include <unordered_map>
#include <vector>

#include "core/base/cancel.h"
#include "core/reports/period.h"
#include "core/store/play_store.h"
#include "core/store/track_store.h"
#include "proto/track_search.h"

namespace barkprint::inline reports {

// What reports read. Its parts must outlive them.
struct LogView {
  const PlayStore& plays;
  const TrackStore& tracks;
  const StationStore& stations;
  CancelCheck cancelled;
  std::vector<NamedStation> unlogged;  // Monitored, and so far without a log or settings.
};

// The part of the log that a request names. Every list, total and verdict is drawn from one. It
// goes by outlines, and reads a whole play only for each new version of a track's details. One
// thread at a time.
class Selection {
 public:
  struct Station : NamedStation {
    TimeZone zone;
    TimeRange period;
  };

  // A track, as some plays have it or with its latest details.
  struct Aired {
    const v1::Track* track = nullptr;
    v1::TrackType type{};  // Here too, so that counting a play does not touch its track.
    bool fits = false;
    uint32_t number = 0;  // From 0, in the order in which they were met.
  };

  struct Entry {
    const Station* station = nullptr;
    std::string id;
    v1::Segment::Kind kind = v1::Segment::KIND_UNSPECIFIED;
    TimeRange times;
    uint64_t details = 0;
    double coverage = 0;
    std::string marks;

    Outline outline() const { return {id, kind, times, details, coverage, marks}; }
  };

  // Throws kInvalidInput for a filter that cannot be read.
  Selection(LogView log, const v1::ListPlaysRequest& request);

  const std::vector<Station>& stations() const { return stations_; }  // By name.
  const Periods& periods() const { return periods_; }
  const LogView& log() const { return log_; }
  bool reaches_in() const { return request_.reaching_in(); }

  // Whether it leaves out nothing of a station's period.
  bool takes_everything() const;

  // Every segment that touches the station's period, by its start, whatever the filters say.
  void ForEachInPeriod(const Station& station, const OutlineVisitor& visit) const;

  // Those that fit, by their start.
  void ForEach(const Station& station, const OutlineVisitor& visit);

  bool Fits(const Station& station, const Outline& outline);

  // Of a play, until the next call. Null if it was retracted just now.
  const Aired* AiredOf(const Outline& play);

  // Up to `count` of all stations' segments that fit, by their positions, from `first` on. A
  // position is a start and an id.
  std::map<std::string, Entry> Page(const std::string& first, size_t count);

  // Without its evidence. Nothing if it was retracted just now.
  std::optional<v1::Segment> Read(std::string_view id);

 private:
  TimeRange StartsIn(const Station& station, bool reaching_in) const;
  void Scan(const Station& station, const TimeRange& starts, const OutlineVisitor& visit);
  bool TrackFits(const v1::Track& track) const;
  void UpdateDetails(v1::Track& aired);

  LogView log_;
  v1::ListPlaysRequest request_;
  Periods periods_;
  std::vector<Station> stations_;

  std::set<std::string> track_ids_;
  std::map<std::string, std::set<std::string>> fields_;  // Folded.
  std::set<std::string, std::less<>> marks_;
  TrackSearch search_;
  bool filters_tracks_ = false;
  TimeRange starts_of_tracks_;

  std::deque<v1::Track> tracks_;
  absl::flat_hash_map<uint64_t, Aired> aired_;  // By the hash of its details.
  std::unordered_map<std::string, std::optional<StoredTrack>> latest_;
};

}  // namespace barkprint::inline reports
