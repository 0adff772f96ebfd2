#include "server/log/credit.h"

#include <map>

#include "proto/play_tracks.h"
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

}  // namespace barkprint::inline log
