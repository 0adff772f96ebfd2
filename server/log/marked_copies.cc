#include "server/log/marked_copies.h"

#include <algorithm>
#include <bit>

#include "proto/track_fields.h"

namespace barkprint {
namespace {

constexpr double kSameLengthSeconds = 0.25;
constexpr double kLeastAgreement = 0.65;  // Unrelated signs agree by half.
constexpr int kLeastBitsToJudge = 8 * kTicksPerSecond;

// Second by second, so that a version with another last line is no copy.
bool HasSameSigns(const Fingerprint& one, const Fingerprint& other) {
  int judged = 0;
  for (size_t i = 0; i + 1 < std::min(one.size(), other.size()); ++i) {
    const std::optional<Signs>& a = one[i].features.signs;
    const std::optional<Signs>& b = other[i].features.signs;
    if (!a || !b) continue;
    const uint32_t live = a->live & b->live;
    const int bits = std::popcount(live) * kTicksPerSecond;
    int same = 0;
    for (int tick = 0; tick < kTicksPerSecond; ++tick)
      same += std::popcount(~(a->bits[tick] ^ b->bits[tick]) & live);
    if (bits < kLeastBitsToJudge) continue;
    if (same < kLeastAgreement * bits) return false;
    ++judged;
  }
  return judged > 0;
}

std::vector<StoredTrack> Candidates(const Catalog& catalog, const std::vector<TrackKey>& rivals,
                                    const v1::Segment& play) {
  std::vector<StoredTrack> tracks;
  for (const std::string& mark : play.marks()) {
    for (const std::string& id : catalog.WithMark(mark)) {
      if (std::optional<StoredTrack> stored = catalog.tracks().Find(id))
        tracks.push_back(std::move(*stored));
    }
  }
  if (MarkOf(play.track()).empty()) return tracks;
  for (const TrackKey key : rivals) {
    if (std::optional<v1::Track> track = catalog.FindBrief(key); track && MarkOf(*track).empty())
      tracks.push_back({key, std::move(*track)});
  }
  return tracks;
}

}  // namespace

void ChooseCopy(const Catalog& catalog, TrackKey found, const std::vector<TrackKey>& rivals,
                Observation& play) {
  v1::Segment& segment = play.segment;
  if (std::ranges::count(segment.marks(), MarkOf(segment.track())) > 0) return;
  for (StoredTrack& copy : Candidates(catalog, rivals, segment)) {
    if (std::abs(copy.track.duration_seconds() - segment.track().duration_seconds()) >
            kSameLengthSeconds ||
        !HasSameSigns(catalog.tracks().Read({found, segment.track()}), catalog.tracks().Read(copy)))
      continue;
    std::erase(play.beaten, copy.track.id());
    play.beaten.push_back(segment.track().id());
    copy.track.clear_rhythm();
    *segment.mutable_track() = std::move(copy.track);
    return;
  }
}

}  // namespace barkprint
