#include "server/log/correction.h"

#include <algorithm>

#include "core/store/timeline_draft.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"

namespace barkprint::inline log {
namespace {

using v1::Segment;

constexpr int kMostDisplaced = 100;
constexpr Micros kShortestPlay = kMicrosPerSecond / 2;

TimeRange LoggedTimes(const PlayStore& store, const std::string& station) {
  const std::optional<StationLog> log = store.FindStation(station);
  if (!log) throw Error(ErrorCode::kNotFound, "nothing was logged for the station " + station);
  TimeRange times{log->logged_until, log->logged_until};
  store.ScanOutlines(station, {}, [&](const Outline& first) {
    times.first = first.times.first;
    return false;
  });
  return times;
}

// What was measured of one track says nothing of another.
Segment PlayOfTrack(const Segment& segment, const Segment& wanted) {
  Segment play = FillFor(segment, Segment::KIND_PLAY);
  play.set_id(segment.id());
  *play.mutable_track() = wanted.track();
  *play.mutable_tracks() = wanted.tracks();
  *play.mutable_marks() = segment.marks();
  play.set_rate(1);

  play.set_coverage(
      std::min(1.0, ToSeconds(TimesOf(play).size()) / play.track().duration_seconds()));
  return play;
}

void MoveEdges(const TimeRange& times, Segment& play) {
  const TimeRange old = TimesOf(play);
  const double later = ToSeconds(times.first - old.first) * play.rate();
  play.set_offset_seconds(std::max(0.0, play.offset_seconds() + later));
  SetTimes(times, play);
  const double first = play.offset_seconds();
  const double length = ToSeconds(times.size()) * play.rate();
  const double duration = play.track().duration_seconds();
  double aired = play.coverage() * duration + ToSeconds(times.size() - old.size()) * play.rate();
  for (v1::Stretch& stretch : std::exchange(*play.mutable_differs(), {})) {
    // What is cut off with it was not counted.
    aired += stretch.end_seconds() - stretch.start_seconds();
    stretch.set_start_seconds(std::max(first, stretch.start_seconds()));
    stretch.set_end_seconds(std::min(first + length, stretch.end_seconds()));
    if (stretch.end_seconds() <= stretch.start_seconds()) continue;
    aired -= stretch.end_seconds() - stretch.start_seconds();
    *play.add_differs() = stretch;
  }
  play.set_coverage(std::min(1.0, std::clamp(aired, 0.0, length) / duration));
}

Segment Edited(const std::optional<Segment>& before, const Segment& wanted) {
  Segment play = before.value_or(wanted);
  const TimeRange old = TimesOf(play);
  const TimeRange times{wanted.has_start_time() ? MicrosOf(wanted.start_time()) : old.first,
                        wanted.has_end_time() ? MicrosOf(wanted.end_time()) : old.end};
  if (times.size() == 0) throw InvalidInput("a play must end after it starts");
  if (times.size() < kShortestPlay)
    throw InvalidInput("a play must last for half a second or more");
  if (times.size() > kMicrosPerDay) throw InvalidInput("a play may last for a day at most");
  const bool same_track =
      before && (!wanted.has_track() || CountsFor(*before, wanted.track().id()));
  if (same_track && !IsPlay(play)) throw InvalidInput("the segment is no play: give it a track");
  if (!same_track) {
    SetTimes(times, play);
    play = PlayOfTrack(play, wanted);
  } else if (wanted.has_track()) {
    std::vector<v1::Track> tracks = TracksOf(play);
    *std::ranges::find(tracks, wanted.track().id(), &v1::Track::id) = wanted.track();
    SetTracks(std::move(tracks), play);
  }
  if (same_track && (times.first != old.first || times.end != old.end)) {
    MoveEdges(times, play);
    play.clear_confidence();
    if (2 * times.Within(old).size() < times.size()) play.clear_evidence();  // It is of other air.
  }
  play.set_corrected(true);
  play.clear_revision();
  return play;
}

void CheckIsNoDouble(const Segment& play, const TimelineDraft& draft) {
  for (const auto& [id, other] : draft.now()) {
    if (std::ranges::any_of(TrackIdsOf(play), std::bind_front(CountsFor, std::cref(other))) &&
        2 * SharedTime(other, play) > std::min(TimesOf(other).size(), TimesOf(play).size())) {
      throw InvalidInput("the log has that play already, as " + id);
    }
  }
}

// A person's word is not hearing: where the log has nothing, the play lies over a gap, which also
// ties it to the log's times.
void MarkUnheard(const Segment& play, const TimeRange& logged, TimelineDraft& draft) {
  Segment gap = FillFor(play, Segment::KIND_GAP);
  SetTimes({std::min(TimesOf(play).first, logged.end), std::max(TimesOf(play).end, logged.first)},
           gap);
  draft.FillHoles(gap);
}

std::vector<Segment> SegmentsAt(const PlayStore& store, const v1::Correction& correction) {
  std::vector<Segment> stored;
  for (const Segment* segment : {&correction.before(), &correction.after()}) {
    for (Segment& other : store.Overlapping(segment->station(), TimesOf(*segment))) {
      if (std::ranges::count(stored, other.id(), &Segment::id) == 0)
        stored.push_back(std::move(other));
    }
  }
  return stored;
}

}  // namespace

Error NoSuchSegment(const std::string& id) {
  return {ErrorCode::kNotFound, "no segment has the id " + id};
}

Corrected PlanCorrection(const PlayStore& store, const internal::Correct& request, Micros time) {
  const Segment& wanted = request.segment();
  const bool adds = request.action() == v1::Correction::ACTION_ADDED;
  const std::optional<Segment> before = adds ? std::nullopt : store.Find(wanted.id());
  if (!adds && !before) throw NoSuchSegment(wanted.id());
  const TimeRange logged = LoggedTimes(store, before.value_or(wanted).station());

  Corrected result;
  v1::Correction& correction = result.correction;
  correction.set_action(request.action());
  *correction.mutable_time() = TimestampOf(time);
  correction.set_reason(request.reason());
  if (before) *correction.mutable_before() = *before;
  if (request.action() != v1::Correction::ACTION_DELETED)
    *correction.mutable_after() = Edited(before, wanted);

  TimelineDraft draft(SegmentsAt(store, correction), "\n" + std::to_string(time));
  if (correction.has_after()) MarkUnheard(correction.after(), logged, draft);
  if (before) draft.Erase(before->id());
  if (correction.has_after()) CheckIsNoDouble(correction.after(), draft);
  result.ids = {correction.has_after() ? draft.Put(correction.after()) : wanted.id()};
  if (correction.has_after()) {
    draft.Cut({TimesOf(correction.after())},
              [](const Segment& other) { return !IsPlay(other) && !IsGap(other); });
  }
  if (before) {
    // Time that was not heard stays so, whatever is deleted.
    const bool keeps_kind = IsGap(*before) || (!IsPlay(*before) && correction.has_after());
    Segment left = FillFor(*before, keeps_kind ? before->kind() : Segment::KIND_UNIDENTIFIED);
    left.set_corrected(IsPlay(*before));
    for (std::string& id : draft.FillHoles(left)) result.ids.push_back(std::move(id));
  }
  // Where other plays cover a deleted one, their history tells of it.
  for (const auto& [id, other] : draft.now()) {
    if (!correction.has_after() && IsPlay(other) && SharedTime(other, *before) > kShortestPlay)
      result.ids.push_back(id);
  }
  result.changes = draft.Finish();
  if (correction.has_after()) {
    *correction.mutable_after() = draft.now().at(result.ids.front());
    correction.mutable_after()->clear_evidence();
  }
  if (before) correction.mutable_before()->clear_evidence();
  for (const Segment& old : draft.stored()) {
    const auto now = draft.now().find(old.id());
    if (old.id() != wanted.id() && correction.displaced_size() < kMostDisplaced &&
        (now == draft.now().end() || now->second.revision() != old.revision()))
      *correction.add_displaced() = old;
  }
  return result;
}

}  // namespace barkprint::inline log
