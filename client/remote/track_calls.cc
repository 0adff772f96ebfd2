#include "client/remote/track_calls.h"

#include "barkprint/v1/barkprint.pb.h"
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

v1::Track LookUpTrack(const Connection& connection, const std::string& id) {
  if (auto track = FindTrack(connection, id, /*latest=*/false)) return std::move(*track);
  if (id.size() >= kFewestDigits) {
    v1::ListTracksRequest request;
    request.set_id_prefix(id);
    request.set_page_size(2);
    const auto page = connection.Call(v1::kListTracks, request);
    if (!page.tracks().empty() && page.tracks(0).id() == page.tracks(0).audio_sha256()) {
      if (page.tracks_size() == 1) return page.tracks(0);
      throw InvalidInput("the ids of several tracks start with " + id);
    }
  }
  throw Error(ErrorCode::kNotFound, "no track has the id " + id);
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
