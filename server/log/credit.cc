#include "server/log/credit.h"

#include <map>

#include "core/search/same_recording.h"
#include "core/store/timeline_draft.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"
#include "proto/track_fields.h"

namespace barkprint::inline log {

void CreditRecording(const TrackStore& catalog, v1::Segment& play, bool is_certain) {
  const v1::Track found = play.track();
  // It may have been grouped, or deleted, while it played.
  const std::optional<StoredTrack> now = catalog.Find(found.id());
  const std::string& recording =
      (now && now->track.audio_sha256() == found.audio_sha256() ? now->track : found).recording();
  std::map<std::string, std::vector<v1::Track>> by_account = {{found.account(), {found}}};
  for (StoredTrack& other : catalog.TracksOfRecording(recording)) {
    other.track.clear_rhythm();
    if (other.track.id() != found.id())
      by_account[other.track.account()].push_back(std::move(other.track));
  }
  const auto merit = [&](const v1::Track& track) {
    const std::string mark = MarkOf(track);
    const bool as_found = mark == MarkOf(found);
    return std::tuple(is_certain && as_found, std::ranges::count(play.marks(), mark), mark.empty(),
                      as_found);
  };
  std::vector<v1::Track> tracks;
  for (auto& [account, own] : by_account) {
    const std::string mark = MarkOf(*std::ranges::max_element(own, {}, merit));
    for (v1::Track& track : own) {
      MarkOf(track) == mark ? tracks.push_back(std::move(track)) : play.add_copies(track.id());
    }
  }
  if (!is_certain) play.clear_track();
  SetTracks(std::move(tracks), play);
}

void CreditFound(const Catalog& catalog, TrackKey found, v1::Segment& play) {
  constexpr double kSameLengthSeconds = 0.25;
  const StoredTrack measured{found, play.track()};
  CreditRecording(catalog.tracks(), play);
  const v1::Track shortest = std::ranges::min(TracksOf(play), {}, &v1::Track::duration_seconds);
  const double length = shortest.duration_seconds();
  if (measured.track.duration_seconds() < length + kSameLengthSeconds) return;
  const std::optional<StoredTrack> stored = catalog.tracks().Find(shortest.id());
  const auto shift =
      stored ? ShiftOfOneRecording(catalog.Read(*stored), catalog.Read(measured)) : std::nullopt;
  if (!shift) return;
  const double seconds = play.end_seconds() - play.start_seconds();
  const double offset = play.offset_seconds() - TicksToSeconds(*shift);
  const double head = std::max(0.0, -offset) / play.rate();
  const double tail = std::clamp(seconds - (length - offset) / play.rate(), 0.0,
                                 measured.track.duration_seconds() - length);
  if (head + tail >= seconds) return;
  if (play.has_start_time()) {
    SetTimes({TimesOf(play).first + ToMicros(head), TimesOf(play).end - ToMicros(tail)}, play);
  } else {
    play.set_start_seconds(play.start_seconds() + head);
    play.set_end_seconds(play.end_seconds() - tail);
  }
  play.set_offset_seconds(std::max(0.0, offset));
  play.set_coverage(std::clamp(
      (play.coverage() * measured.track.duration_seconds() - (head + tail) * play.rate()) / length,
      0.0, 1.0));
  for (v1::Stretch& stretch : *play.mutable_differs()) {
    stretch.set_start_seconds(
        std::clamp(stretch.start_seconds() - TicksToSeconds(*shift), 0.0, length));
    stretch.set_end_seconds(
        std::clamp(stretch.end_seconds() - TicksToSeconds(*shift), 0.0, length));
  }
}

}  // namespace barkprint::inline log
