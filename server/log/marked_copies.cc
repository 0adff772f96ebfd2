#include "server/log/marked_copies.h"

#include <algorithm>
#include <bit>
#include <map>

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
  for (const TrackKey key : rivals) {
    if (std::optional<v1::Track> track = catalog.FindBrief(key);
        track && MarkOf(*track) != MarkOf(play.track()))
      tracks.push_back({key, std::move(*track)});
  }
  return tracks;
}

}  // namespace

void ChooseCopy(const Catalog& catalog, TrackKey found, const std::vector<TrackKey>& rivals,
                Observation& play) {
  v1::Segment& segment = play.segment;
  std::map<std::string, v1::Track> copies;
  for (StoredTrack& other : Candidates(catalog, rivals, segment)) {
    if (other.key == found || copies.contains(other.track.id()) ||
        std::abs(other.track.duration_seconds() - segment.track().duration_seconds()) >
            kSameLengthSeconds ||
        !HasSameSigns(catalog.tracks().Read({found, segment.track()}),
                      catalog.tracks().Read(other)))
      continue;
    other.track.clear_rhythm();
    copies[other.track.id()] = other.track;
  }
  if (copies.empty()) return;
  copies[segment.track().id()] = segment.track();
  const auto merit = [&](const auto& copy) {
    const std::string mark = MarkOf(copy.second);
    return std::tuple(std::ranges::count(segment.marks(), mark), mark.empty(),
                      copy.first == segment.track().id());
  };
  const auto chosen = copies.extract(std::ranges::max_element(copies, {}, merit));
  *segment.mutable_track() = chosen.mapped();
  std::erase(play.beaten, chosen.key());
  for (const auto& [id, copy] : copies) segment.add_copies(id);
}

}  // namespace barkprint
