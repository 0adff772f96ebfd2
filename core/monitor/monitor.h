#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "core/monitor/referee.h"
#include "core/monitor/unmatched_segmenter.h"

namespace barkprint::inline monitor {

struct MonitorEvents {
  std::vector<TrackKey> claimed;    // Recordings that may yet become plays.
  std::vector<AirSegment> started;  // Provisional.
  std::vector<AirSegment> ended;    // Together they cover every tick. Only plays overlap others.
  SearchStats stats;
};

// Turns one stream's pieces into segments, in bounded memory. One thread at a time.
class Monitor {
 public:
  Monitor(const WholeIndex& index, SearchOptions options);

  // Moves the searches to other seconds. Streams that start together and get different numbers do
  // not all search at once.
  void Stagger(uint32_t seconds) { stagger_ticks_ = int64_t{seconds} * kTicksPerSecond; }

  // For a station, where other nodes hold a part of the catalog: they are asked only about air that
  // nothing near explains, and for the rivals of a new play.
  void PreferNear() { near_first_ = index_.others() != nullptr; }

  // Numbers rise, and a missing one is a gap. Throws kInvalidInput for a piece that is not new.
  void Push(const Piece& piece);

  // Says that no piece before `number` is still to come, so that an outage ends the open play.
  void SkipTo(int64_t number);

  // Ends every segment. Call once.
  void Finish();

  // What has happened since the last call.
  MonitorEvents TakeEvents();

  // All air before this piece is in ended segments. A new monitor could take over from it.
  int64_t settled_number() const;

  // Provisional, as of the last search.
  std::optional<AirSegment> now_playing() const { return referee_.NowPlaying(followed_to_); }

  // Whether a later event may name the recording without first claiming it.
  bool Claims(TrackKey track) const { return referee_.Claims(track); }

 private:
  // Looks for the short recordings that end by `last_end`, and were not looked for yet.
  void Search(int64_t last_end);
  std::vector<Hit> SearchNearFirst(WindowRequest& request, bool is_last);
  bool IsUnknownNear(PieceSpan window, bool is_last) const;
  int64_t SearchesBy(int64_t tick) const;
  Depth NextDepth() const;
  Depth FullDepth() const;
  void BreakOff();
  void Settle(bool all);
  void Emit(AirSegment play);

  WholeIndex index_;
  SearchOptions options_;
  Referee referee_;
  std::optional<UnmatchedSegmenter> unmatched_;  // From the first piece on.
  Fingerprint air_;                              // The latest pieces, without a gap.
  StreamMemory memory_;
  bool near_first_ = false;
  int64_t asked_all_to_ = 0;  // The end of the last window that went to every shard.
  int64_t stagger_ticks_ = 0;
  int64_t searched_to_ = 0;  // The end of the last window, as a tick.
  int64_t followed_to_ = 0;  // By the claims.
  int64_t filled_to_ = 0;    // The end of the last segment that was no play.
  int64_t settled_at_ = 0;
  std::deque<AirSegment> waiting_plays_;  // Settled, but an earlier claim is not.
  MonitorEvents events_;
};

}  // namespace barkprint::inline monitor
