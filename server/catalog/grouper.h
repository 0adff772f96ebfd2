#pragma once

#include <deque>

#include "core/search/whole_index.h"
#include "core/store/track_store.h"
#include "server/journal/journal.h"
#include "server/observe/chore.h"

namespace barkprint::inline catalog {

// Finds the recording that a track belongs to. A track is stored first and compared afterwards, so
// that of two which come at once, at least one meets the other. Any thread may call any method.
class Grouper {
 public:
  // The references must outlive the grouper.
  Grouper(const TrackStore& tracks, const WholeIndex& index, Journal& journal)
      : tracks_(tracks), index_(index), journal_(journal) {}

  // Returns the track as it is then.
  v1::Track Group(const StoredTrack& stored, PieceSpan pieces) const;

  // Groups the track in the background, unless that has been done in the meantime.
  void Queue(const StoredTrack& stored, bool after_a_while);
  // Once the journal takes changes.
  void Start();
  void Stop() { chore_.reset(); }

  // The tracks that a GroupTrack moves, as they are before it, and the recording that they get.
  struct Plan {
    std::string recording;
    std::vector<StoredTrack> moved;
  };
  Plan PlanOf(const internal::GroupTrack& group) const;

 private:
  struct Waiting {
    TrackKey key;
    Micros due;
  };

  bool GroupNext();

  const TrackStore& tracks_;
  const WholeIndex& index_;
  Journal& journal_;

  Mutex mutex_;
  std::deque<Waiting> waiting_ ABSL_GUARDED_BY(mutex_);
  std::optional<Chore> chore_;
};

}  // namespace barkprint::inline catalog
