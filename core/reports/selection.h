#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <functional>
#include <map>
#include <vector>

#include "core/base/cancel.h"
#include "core/reports/period.h"
#include "core/reports/play_filter.h"
#include "core/store/play_store.h"
#include "core/store/track_store.h"

namespace barkprint::inline reports {

// What reports read. Its parts must outlive them.
struct LogView {
  const PlayStore& plays;
  const TrackStore& tracks;
  const StationStore& stations;
  CancelCheck cancelled;
  std::string account;                 // The caller's. Empty for one who sees all.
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

  // Some plays' tracks, as those have them or with their latest details.
  struct Aired {
    const std::vector<v1::Track>* tracks = nullptr;  // Those that fit, the plays' `track` first.
    v1::TrackType type{};  // Of the first, so that counting a play does not touch its tracks.
    bool fits = false;
    bool visible = false;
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
  bool takes_everything() const { return filter_.takes_everything(); }
  PlayFilter& filter() { return filter_; }
  // Leaves out all but the plays that were first logged from this time on.
  void TakeOnlyLoggedSince(Micros time) { logged_since_ = time; }

  // Every segment that touches the station's period, by its start, whatever the filters say.
  void ForEachInPeriod(const Station& station, const OutlineVisitor& visit);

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
  std::optional<v1::Segment> Read(const Entry& entry);

 private:
  TimeRange StartsIn(const Station& station, bool reaching_in) const;
  void Scan(const Station& station, const TimeRange& starts, const OutlineVisitor& visit);
  void ScanAsSeen(const Station& station, TimeRange starts, const OutlineVisitor& visit);
  TimeRange StartsOfTracks() const;

  LogView log_;
  v1::ListPlaysRequest request_;
  Periods periods_;
  std::vector<Station> stations_;

  PlayFilter filter_;
  TimeRange starts_of_tracks_;
  Micros logged_since_ = 0;
  std::deque<std::vector<v1::Track>> tracks_;
  absl::flat_hash_map<uint64_t, Aired> aired_;  // By the hash of its details.
};

}  // namespace barkprint::inline reports
