#include "core/store/joint_tracks.h"

#include <map>
#include <set>

#include "proto/play_tracks.h"
#include "proto/track_fields.h"

namespace barkprint::inline store {
namespace {

// One account's tracks in one view. They have the same mark.
using OwnTracks = std::vector<v1::Track>;

bool IsNamedByMark(const OwnTracks& tracks, const v1::Segment& view) {
  return std::ranges::count(view.marks(), MarkOf(tracks.front())) > 0;
}

}  // namespace

void JoinTracks(const v1::Segment& logged, const v1::Segment& seen, const CatalogCheck& in_catalog,
                v1::Segment& play) {
  std::map<std::string, std::pair<OwnTracks, OwnTracks>> by_account;
  for (v1::Track& track : TracksOf(logged)) by_account[track.account()].first.push_back(track);
  for (v1::Track& track : TracksOf(seen)) by_account[track.account()].second.push_back(track);
  std::set<std::string> marks;
  std::set<std::string> copies;
  for (const v1::Segment* view : {&logged, &seen}) {
    marks.insert(view->marks().begin(), view->marks().end());
    copies.insert(view->copies().begin(), view->copies().end());
  }
  OwnTracks tracks;
  for (auto& [account, views] : by_account) {
    auto& [old, found] = views;
    const size_t known =
        std::erase_if(found, [&](const v1::Track& track) { return CountsFor(logged, track.id()); });
    if (!found.empty() && known == 0 && std::ranges::none_of(old, in_catalog)) old.clear();
    if (!found.empty() && !old.empty() && MarkOf(old.front()) != MarkOf(found.front())) {
      // Kept air has no marks, so a view that knows which copy aired outweighs one that does not.
      OwnTracks& others = IsNamedByMark(found, seen) && !IsNamedByMark(old, logged) ? old : found;
      for (const v1::Track& copy : std::exchange(others, {})) copies.insert(copy.id());
    }
    tracks.insert(tracks.end(), old.begin(), old.end());
    tracks.insert(tracks.end(), found.begin(), found.end());
  }
  for (const v1::Track& track : tracks) copies.erase(track.id());
  *play.mutable_track() = logged.track();
  SetTracks(std::move(tracks), play);
  play.mutable_marks()->Assign(marks.begin(), marks.end());
  play.mutable_copies()->Assign(copies.begin(), copies.end());
}

}  // namespace barkprint::inline store
