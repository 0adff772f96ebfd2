#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <tuple>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "proto/track_owner.h"

namespace barkprint {

// The tracks that a play counts for. A stored play with only one leaves `tracks` empty.

inline std::vector<v1::Track> TracksOf(const v1::Segment& play) {
  if (play.tracks().empty() && play.has_track()) return {play.track()};
  return {play.tracks().begin(), play.tracks().end()};
}

inline std::vector<std::string> TrackIdsOf(const v1::Segment& play) {
  std::vector<std::string> ids;
  for (const v1::Track& track : play.tracks()) ids.push_back(track.id());
  if (ids.empty() && play.has_track()) ids.push_back(play.track().id());
  return ids;
}

inline bool CountsFor(const v1::Segment& play, const std::string& track_id) {
  return std::ranges::count(TrackIdsOf(play), track_id) > 0;
}

inline bool WasIngestedBefore(const v1::Track& one, const v1::Track& other) {
  const auto order = [](const v1::Track& track) {
    return std::tuple(track.create_time().seconds(), track.create_time().nanos(), track.id());
  };
  return order(one) < order(other);
}

// The play keeps its `track` if that is among them, and else gets the first ingested.
inline void SetTracks(std::vector<v1::Track> tracks, v1::Segment& play) {
  std::ranges::sort(tracks, WasIngestedBefore);
  const auto kept = std::ranges::find(tracks, play.track().id(), &v1::Track::id);
  play.clear_track();
  play.clear_tracks();
  if (!tracks.empty()) *play.mutable_track() = kept == tracks.end() ? tracks.front() : *kept;
  if (tracks.size() > 1) play.mutable_tracks()->Add(tracks.begin(), tracks.end());
}

// Leaves a play only the tracks and the copies whose stored ids `keep` takes. Returns whether any
// track is left.
template <typename Keep>
bool KeepTracks(const Keep& keep, v1::Segment& play) {
  std::vector<v1::Track> tracks = TracksOf(play);
  std::erase_if(tracks, [&](const v1::Track& track) { return !keep(track.id()); });
  SetTracks(std::move(tracks), play);
  auto& copies = *play.mutable_copies();
  copies.erase(std::remove_if(copies.begin(), copies.end(), std::not_fn(keep)), copies.end());
  return play.has_track();
}

// The same for what an account may see. A caller without one sees all, and what is no play.
inline bool ConfineTo(const std::string& account, v1::Segment& segment) {
  if (account.empty()) return true;
  segment.set_revision(segment.revision() - segment.hidden_revisions());
  segment.clear_hidden_revisions();
  return KeepTracks([&](const std::string& id) { return MaySee(account, id); }, segment);
}

}  // namespace barkprint
