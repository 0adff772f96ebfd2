#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"
#include "core/store/database.h"
#include "core/store/outline_blocks.h"

namespace barkprint::inline store {

struct StationLog {
  Micros logged_until = 0;
  Micros longest_segment = 0;
};

// Segments, their indexes, and the numbered feed of their changes. Any thread may read. The methods
// that fill a batch rely on the caller to run one change at a time, up to and including its write.
class PlayStore {
 public:
  using ChangeVisitor = std::function<bool(uint64_t number, Micros time, v1::SegmentChange)>;

  // `database` must outlive the store.
  explicit PlayStore(const Database& database) : database_(database) {}

  std::optional<v1::Segment> Find(const std::string& id) const;

  // A station's segments that start within `starts`, in order, for as long as `visit` returns true.
  void Scan(const std::string& station, const TimeRange& starts,
            const std::function<bool(v1::Segment)>& visit) const;
  void ScanOutlines(const std::string& station, const TimeRange& starts,
                    const OutlineVisitor& visit) const {
    ScanOutlineBlocks(database_, station, starts, visit);
  }

  // The same for all times, by their ends. It also reads a store of format 1.
  void ScanByEnd(const std::string& station, const std::function<void(v1::Segment)>& visit) const;

  // The times within which a track's plays start. Of no size if it has none.
  TimeRange StartsOf(const std::string& track_id) const;
  bool AnyAccountHasPlaysOf(const std::string& id) const;
  // Of the plays of its `track`.
  bool IsFirstOnItsStation(const v1::Segment& play) const;
  // Of the plays that count for the account's tracks. One may come several times.
  void ScanIdsOfAccount(const std::string& account,
                        const std::function<void(std::string_view)>& visit) const;

  std::vector<v1::Segment> Overlapping(const std::string& station, const TimeRange& times) const;

  std::optional<StationLog> FindStation(const std::string& name) const;
  void ScanStations(const std::string& first_name,
                    const std::function<bool(const std::string&, const StationLog&)>& visit) const;

  // Changes are numbered from 1. This is 0 before the first.
  uint64_t LastChange() const;
  // The number before that of the oldest change that is kept.
  uint64_t LastExpiredChange() const;
  // Tells a change from another with its number, as a restored backup or a recovery from a power
  // cut may give out. It starts with the change's time. Empty once the change has expired.
  std::optional<std::string> FindStampOfChange(uint64_t number) const;
  // Throws kFailedPrecondition if those that follow `after` have expired.
  void ScanChanges(uint64_t after, const ChangeVisitor& visit) const;

  // Where a recording of air was put on the station's timeline.
  std::optional<Micros> FindSource(const std::string& station, const std::string& source_id) const;
  bool HasSources(const std::string& station) const;
  void ScanSources(const std::function<void(const std::string& station,
                                            const std::string& source_id, Micros)>& visit) const;

  // The part of the timeline that is kept for the latest recording without a date.
  TimeRange FindReservation(const std::string& station) const;
  static void PutReservation(const std::string& station, const TimeRange& times, Batch& batch);

  // The changes are of one station, each to another segment.
  void Apply(const std::vector<v1::SegmentChange>& changes, Micros now, Batch& batch) const;
  // The same, but watchers are not told.
  void Store(const std::vector<v1::SegmentChange>& changes, Batch& batch) const;
  static void PutSource(const std::string& station, const std::string& source_id, Micros start,
                        Batch& batch);
  // Once a station has no segments.
  void Forget(const std::string& station, Batch& batch) const;

  // Removes a bounded number of the changes that were made before `time`.
  void ExpireChanges(Micros time, Batch& batch) const;

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
