#include "client/remote/track_calls.h"

#include "barkprint/v1/barkprint.pb.h"
#include "client/cli/near_names.h"
#include "client/results/track_rows.h"
#include "core/base/text.h"

namespace barkprint::inline remote {
namespace {

constexpr size_t kFewestDigits = 8;

std::optional<v1::Track> FindTrack(const Connection& connection, const std::string& id,
                                   bool latest) {
  v1::GetTrackRequest request;
  request.set_id(id);
  request.set_latest(latest);
  try {
    return connection.Call<v1::Track>("Barkprint/GetTrack", request);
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

v1::Track LookUpTrack(const Connection& connection, const std::string& typed) {
  const std::string id = ToUtf8(typed);
  if (auto track = FindTrack(connection, id, /*latest=*/false)) return std::move(*track);
  if (id.size() >= kFewestDigits) {
    v1::ListTracksRequest request;
    request.set_id_prefix(id);
    request.set_page_size(2);
    const auto page = connection.Call<v1::ListTracksResponse>("Barkprint/ListTracks", request);
    if (!page.tracks().empty() && page.tracks(0).id() == page.tracks(0).audio_sha256()) {
      if (page.tracks_size() == 1) return page.tracks(0);
      throw InvalidInput("the ids of several tracks start with " + id);
    }
  }
  throw Error(ErrorCode::kNotFound, "no track has the id " + id);
}

void WarnOfNearFields(const Connection& connection, const Details& details) {
  std::vector<std::string> names;
  for (const auto& [name, value] : details) {
    if (!IsTrackDetail(name) && !value.empty()) names.push_back(ToUtf8(name));
  }
  if (names.empty()) return;
  const auto info =
      connection.Call<v1::ServerInfo>("Barkprint/GetServerInfo", v1::GetServerInfoRequest());
  WarnOfNearNames("field", {info.field_names().begin(), info.field_names().end()}, names);
}

v1::Track UpdateTrack(const Connection& connection, const std::string& id, const Details& details) {
  v1::UpdateTrackRequest request;
  *request.mutable_track() = TrackOf(details);
  request.mutable_track()->set_id(id);
  for (const auto& [name, value] : details) {
    request.mutable_update_mask()->add_paths(IsTrackDetail(name) ? name : "fields." + ToUtf8(name));
  }
  return connection.Call<v1::Track>("Barkprint/UpdateTrack", request);
}

}  // namespace barkprint::inline remote
