#include <fmt/core.h>

#include <algorithm>

#include "core/describe/rhythm.h"
#include "core/describe/rhythm_classes.h"
#include "server/api/describing_methods.h"

namespace barkprint::inline api {
namespace {

constexpr int kUsualCount = 10;
constexpr int kMostCount = 100;

bool HasRhythm(const v1::Track& track) { return track.rhythm().version() == kRhythmVersion; }

}  // namespace

// The rhythms are read from disk, so that a large catalog costs time here and no memory elsewhere.
v1::FindSimilarTracksResponse FindSimilarTracks(const Catalog& catalog,
                                                const v1::FindSimilarTracksRequest& request,
                                                const Call& call) {
  if (request.count() < 0 || request.count() > kMostCount)
    throw InvalidInput(fmt::format("count must be from 0 to {}", kMostCount));
  const size_t count = request.count() == 0 ? kUsualCount : request.count();
  const v1::Track own = catalog.Get(request.id(), call.account()).track;
  if (!HasRhythm(own)) {
    throw Error(
        ErrorCode::kFailedPrecondition,
        "the track " + request.id() + " has no rhythm: ingest its audio again with --describe");
  }
  const RhythmSpectrum spectrum = DecodeRhythm(own.rhythm().spectrum());
  const std::string& field = request.class_field();

  std::vector<v1::SimilarTrack> nearest;  // One more than is asked for, which scales the votes.
  catalog.tracks().Scan(
      "", "",
      [&](const StoredTrack& stored) {
        const v1::Track& track = stored.track;
        if (track.id() == own.id() || !HasRhythm(track)) return true;
        if (!field.empty() && !track.fields().contains(field)) return true;
        const double distance = RhythmDistance(spectrum, DecodeRhythm(track.rhythm().spectrum()));
        const auto place =
            std::ranges::upper_bound(nearest, distance, {}, &v1::SimilarTrack::distance);
        if (static_cast<size_t>(place - nearest.begin()) > count) return true;
        v1::SimilarTrack& similar = *nearest.emplace(place);
        similar.set_distance(distance);
        *similar.mutable_track() = track;
        similar.mutable_track()->mutable_rhythm()->clear_spectrum();
        if (nearest.size() > count + 1) nearest.pop_back();
        return true;
      },
      call.account());

  v1::FindSimilarTracksResponse response;
  std::vector<RhythmNeighbor> voters;
  for (const v1::SimilarTrack& similar : nearest) {
    if (!field.empty()) voters.push_back({similar.distance(), similar.track().fields().at(field)});
    if (static_cast<size_t>(response.tracks_size()) < count) *response.add_tracks() = similar;
  }
  if (!voters.empty()) {
    const RhythmVote vote = VoteOnRhythm(voters, count);
    response.set_class_name(vote.label);
    response.set_class_share(vote.share);
  }
  return response;
}

}  // namespace barkprint::inline api
