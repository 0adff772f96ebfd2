#pragma once

#include <map>
#include <utility>

#include "core/monitor/monitor.h"
#include "server/catalog/catalog.h"
#include "server/log/air_marks.h"
#include "server/log/play_log.h"
#include "server/log/stream_titles.h"

namespace barkprint::inline log {

// Copies what was measured of a play.
void SetMeasures(const AirSegment& air, v1::Segment& play);

// Sets the segment's seconds to count from the start of a source.
void TimeFrom(Micros origin, v1::Segment& segment);

// Monitors one source, and writes what it finds to a station's log. One thread at a time.
class AirLogger {
 public:
  struct News {
    std::vector<v1::Segment> started;
    std::vector<v1::Segment> ended;  // As the log has them, timed from this source's start.
    std::vector<v1::SegmentChange> changes;
    SearchStats stats;
  };

  // `origin` is when the source's piece 0 aired. The references must outlive the logger.
  AirLogger(const Catalog& catalog, PlayLog& log, std::string station, Micros origin,
            const SearchOptions& options);

  // As those of Monitor.
  void Push(const Piece& piece);
  void SkipTo(int64_t number);
  void Finish();
  // Finish, for a source that did not end but was lost at this time, and may go on elsewhere.
  void BreakOff(Micros time);

  void PreferNear() { monitor_.PreferNear(); }
  void MarkLive();
  void MarkAsLookBack() { by_look_back_ = true; }
  int64_t settled_number() const { return monitor_.settled_number(); }

  // Logs the time from the end of the station's log to piece `number` as a gap.
  void LogGapBefore(int64_t number);

  void NoteTitle(Micros time, const std::string& title) { titles_.Add(time, title); }

  void NoteMark(const std::string& id, const TimeRange& times) { marks_.Add(id, times); }

  News TakeNews() { return std::exchange(news_, {}); }
  Micros origin() const { return origin_; }

  // The provisional play that is on, if any.
  std::optional<v1::Segment> NowPlaying() const;

 private:
  void Publish();
  void Log(const AirSegment& air);
  void Record(const Observation& observation);
  TimeRange TimesOfTicks(const TickRange& ticks) const;
  v1::Segment SegmentOf(const AirSegment& air) const;
  v1::Segment SegmentOver(const TimeRange& times) const;

  const Catalog& catalog_;
  PlayLog& log_;
  std::string station_;
  Micros origin_;
  Micros broken_off_at_ = 0;
  bool by_look_back_ = false;

  Monitor monitor_;
  // As they were when they were first heard, since they may be deleted while they play.
  std::map<TrackKey, v1::Track> tracks_;
  StreamTitles titles_;
  AirMarks marks_;
  News news_;
};

}  // namespace barkprint::inline log
