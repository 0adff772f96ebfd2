#include "client/remote/track_calls.h"

#include "barkprint/v1/barkprint.pb.h"
#include "core/base/isrc.h"
#include "core/base/text.h"
#include "proto/track_text.h"

namespace barkprint::inline remote {
namespace {

constexpr size_t kFewestDigits = 8;

std::optional<v1::Track> FindTrack(const Connection& connection, const std::string& id,
                                   bool latest) {
  v1::GetTrackRequest request;
  request.set_id(id);
  request.set_latest(latest);
  try {
    return connection.Call(v1::kGetTrack, request);
  } catch (const Error& error) {
    const bool behind = latest && error.code() == ErrorCode::kFailedPrecondition;
    if (error.code() != ErrorCode::kNotFound && !behind) throw;
    return std::nullopt;
  }
}

}  // namespace

std::optional<v1::Track> FindLatestTrack(const Connection& connection, const std::string& id) {
  return FindTrack(connection, id, /*latest=*/true);
}

std::vector<v1::Track> TracksNamed(const Connection& connection, const std::string& id) {
  v1::ListTracksRequest request;
  request.set_id_prefix(id);
  const auto page = connection.Call(v1::kListTracks, request);
  std::vector<v1::Track> tracks(page.tracks().begin(), page.tracks().end());
  const bool is_whole = std::ranges::count(tracks, id, &v1::Track::id) > 0;
  std::erase_if(tracks, [&](const v1::Track& track) {
    return is_whole ? track.id() != id
                    : id.size() < kFewestDigits || track.id() != track.audio_sha256();
  });
  if (!tracks.empty() && tracks.front().id() != tracks.back().id())
    throw InvalidInput("the ids of several tracks start with " + id);
  // An earlier release may have stored its accents in another form.
  if (auto track = tracks.empty() ? FindTrack(connection, id, /*latest=*/false) : std::nullopt)
    tracks.push_back(std::move(*track));
  return tracks;
}

v1::Track LookUpTrack(const Connection& connection, const std::string& id) {
  if (auto track = FindTrack(connection, id, /*latest=*/false)) return std::move(*track);
  std::vector<v1::Track> tracks = TracksNamed(connection, id);
  if (!tracks.empty()) return connection.CallWithId(v1::kGetTrack, tracks.front().id());
  if (IsIsrc(id)) {
    v1::ListTracksRequest request;
    request.set_query(NormalIsrc(id));
    request.set_by_title(true);  // Which is searched in memory.
    connection.ForEachPage(v1::kListTracks, request, [&](const v1::ListTracksResponse& page) {
      std::ranges::copy_if(page.tracks(), std::back_inserter(tracks),
                           [&](const v1::Track& track) { return HasIsrc(track.isrc(), id); });
    });
  }
  if (tracks.size() > 1) throw InvalidInput("several tracks have the ISRC " + id + ": give an id");
  if (tracks.empty()) throw Error(ErrorCode::kNotFound, "no track has the id " + id);
  return tracks.front();
}

v1::Track UpdateTrack(const Connection& connection, const std::string& id, const Details& details) {
  v1::UpdateTrackRequest request;
  *request.mutable_track() = TrackOf(details);
  request.mutable_track()->set_id(id);
  for (const auto& [name, value] : details) {
    request.mutable_update_mask()->add_paths(IsTrackDetail(name) ? name : "fields." + name);
  }
  return connection.Call(v1::kUpdateTrack, request);
}

}  // namespace barkprint::inline remote
