#include "server/log/air_logger.h"

#include <algorithm>
#include <cmath>

#include "core/base/sha256.h"
#include "core/store/timeline_draft.h"
#include "proto/timestamps.h"
#include "proto/track_types.h"
#include "server/log/close_up.h"
#include "server/log/credit.h"

namespace barkprint::inline log {
namespace {

constexpr Micros kLongestTraceBack = 120 * kMicrosPerSecond;

v1::Segment::Kind KindOf(AirKind kind) {
  switch (kind) {
    case AirKind::kPlay:
      return v1::Segment::KIND_PLAY;
    case AirKind::kSilence:
      return v1::Segment::KIND_SILENCE;
    case AirKind::kGap:
      return v1::Segment::KIND_GAP;
    case AirKind::kUnknownMusic:
      return v1::Segment::KIND_UNKNOWN_MUSIC;
    case AirKind::kSpeech:
      return v1::Segment::KIND_SPEECH;
    case AirKind::kNoise:
      return v1::Segment::KIND_NOISE;
    case AirKind::kUnidentified:
      break;
  }
  return v1::Segment::KIND_UNIDENTIFIED;
}

v1::Evidence EvidenceOf(const AirSegment& play, Micros origin) {
  v1::Evidence evidence;
  *evidence.mutable_start_time() = TimestampOf(origin + play.ticks.first * kMicrosPerTick);
  evidence.set_seconds_per_value(TicksToSeconds(play.ticks_per_point));
  for (const float share : play.agreement)
    evidence.add_agreement(static_cast<int>(std::lround(100 * share)));
  if (const auto& frames = play.sample) {
    *evidence.mutable_frames_time() = TimestampOf(origin + frames->first_second * kMicrosPerSecond);
    evidence.add_air_frames(frames->query.data(), frames->query.size());
    evidence.add_recording_frames(frames->recording.data(), frames->recording.size());
  }
  AddCloseUp(play.close_up, origin, evidence);
  evidence.set_fingerprint_version(kFingerprintVersion);
  return evidence;
}

}  // namespace

void SetMeasures(const AirSegment& air, v1::Segment& play) {
  play.set_offset_seconds(air.offset_seconds);
  play.set_rate(air.rate);
  play.set_pitch_semitones(air.semitones);
  play.set_coverage(air.coverage);
  play.set_confidence(Confidence(air.risk));
  play.set_background(air.background);
  for (const TickRange& ticks : air.differs) {
    v1::Stretch& stretch = *play.add_differs();
    stretch.set_start_seconds(TicksToSeconds(ticks.first));
    stretch.set_end_seconds(TicksToSeconds(ticks.end));
  }
}

void TimeFrom(Micros origin, v1::Segment& segment) {
  segment.set_start_seconds(ToSeconds(TimesOf(segment).first - origin));
  segment.set_end_seconds(ToSeconds(TimesOf(segment).end - origin));
}

AirLogger::AirLogger(const Catalog& catalog, PlayLog& log, std::string station, Micros origin,
                     const SearchOptions& options)
    : catalog_(catalog),
      log_(log),
      station_(std::move(station)),
      origin_(origin),
      monitor_(catalog.index(), options) {}

// By the id, so that a live stream is searched at the same seconds on any node.
void AirLogger::MarkLive() {
  monitor_.Stagger(std::stoi(Sha256::Of(station_).substr(0, 4), nullptr, 16));
}

void AirLogger::Push(const Piece& piece) {
  monitor_.Push(piece);
  Publish();
}

void AirLogger::SkipTo(int64_t number) {
  monitor_.SkipTo(number);
  Publish();
}

void AirLogger::Finish() {
  monitor_.Finish();
  Publish();
}

void AirLogger::BreakOff(Micros time) {
  broken_off_at_ = time;
  Finish();
}

void AirLogger::LogGapBefore(int64_t number) {
  const std::optional<StationLog> station = log_.store().FindStation(station_);
  const Micros end = origin_ + number * kMicrosPerSecond;
  if (!station || station->logged_until >= end) return;
  v1::Segment gap = SegmentOver({station->logged_until, end});
  gap.set_kind(v1::Segment::KIND_GAP);
  log_.Record({gap});
}

std::optional<v1::Segment> AirLogger::NowPlaying() const {
  const std::optional<AirSegment> play = monitor_.now_playing();
  if (!play || !tracks_.contains(play->track)) return std::nullopt;
  return SegmentOf(*play);
}

TimeRange AirLogger::TimesOfTicks(const TickRange& ticks) const {
  return {origin_ + ticks.first * kMicrosPerTick, origin_ + ticks.end * kMicrosPerTick};
}

v1::Segment AirLogger::SegmentOver(const TimeRange& times) const {
  v1::Segment segment;
  segment.set_station(station_);
  *segment.mutable_start_time() = TimestampOf(times.first);
  *segment.mutable_end_time() = TimestampOf(times.end);
  TimeFrom(origin_, segment);
  return segment;
}

v1::Segment AirLogger::SegmentOf(const AirSegment& air) const {
  v1::Segment segment = SegmentOver(TimesOfTicks(air.ticks));
  const auto track = tracks_.find(air.track);
  // Only a track that was deleted in the instant in which it was found is missing.
  const bool nameless = air.kind == AirKind::kPlay && track == tracks_.end();
  segment.set_kind(KindOf(nameless ? AirKind::kUnidentified : air.kind));
  if (segment.kind() != v1::Segment::KIND_PLAY) return segment;
  *segment.mutable_track() = track->second;
  SetMeasures(air, segment);
  if (!air.background) {  // Or they are those of what was louder.
    for (const std::string& mark : marks_.During(TimesOf(segment), IsSpot(segment.track())))
      segment.add_marks(mark);
  }
  CreditFound(catalog_, air.track, segment);
  return segment;
}

void AirLogger::Publish() {
  const MonitorEvents events = monitor_.TakeEvents();
  news_.stats += events.stats;
  for (const TrackKey key : events.claimed) {
    if (auto track = catalog_.FindBrief(key)) tracks_.try_emplace(key, std::move(*track));
  }
  for (const AirSegment& play : events.started) {
    if (tracks_.contains(play.track)) news_.started.push_back(SegmentOf(play));
  }
  for (const AirSegment& air : events.ended) Log(air);
  if (!events.ended.empty()) {
    const Micros done = origin_ + monitor_.settled_number() * kMicrosPerSecond - kLongestTraceBack;
    titles_.ForgetBefore(done);
    marks_.ForgetBefore(done);
  }
  std::erase_if(tracks_, [this](const auto& entry) { return !monitor_.Claims(entry.first); });
}

void AirLogger::Log(const AirSegment& air) {
  const StageTimer timer(news_.stats, Stage::kLog);
  Observation observation{SegmentOf(air)};
  v1::Segment& segment = observation.segment;
  if (segment.has_track()) *segment.mutable_evidence() = EvidenceOf(air, origin_);
  for (const TrackKey key : air.beaten) {
    if (tracks_.contains(key)) observation.beaten.push_back(tracks_.at(key).id());
  }
  observation.by_look_back = by_look_back_;
  for (const TickRange& ticks : air.unheard) observation.unheard.push_back(TimesOfTicks(ticks));
  // Unknown songs that follow each other are told apart by their titles.
  const bool splits = air.kind == AirKind::kUnknownMusic || air.kind == AirKind::kUnidentified;
  for (const TimeRange& part :
       splits ? titles_.Split(TimesOf(segment)) : std::vector{TimesOf(segment)}) {
    SetTimes(part, segment);
    if (air.kind != AirKind::kGap) segment.set_stream_title(titles_.During(part));
    Record(observation);
  }
  if (!segment.has_track()) return;
  // What the silence around a longer copy had claimed.
  for (const TimeRange& rest : Without(TimesOfTicks(air.ticks), {TimesOf(segment)}))
    Record({FillFor(SegmentOver(rest), v1::Segment::KIND_UNIDENTIFIED)});
}

void AirLogger::Record(const Observation& observation) {
  Merged merged = log_.Record(observation, broken_off_at_);
  for (v1::Segment& segment : merged.segments) {
    segment.clear_evidence();
    TimeFrom(origin_, segment);
    news_.ended.push_back(std::move(segment));
  }
  for (v1::SegmentChange& change : merged.changes) {
    change.mutable_segment()->clear_evidence();
    news_.changes.push_back(std::move(change));
  }
}

}  // namespace barkprint::inline log
