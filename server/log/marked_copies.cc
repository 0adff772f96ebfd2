#include "server/log/marked_copies.h"

#include <algorithm>
#include <map>

#include "core/compare/sign_run.h"
#include "proto/track_fields.h"

namespace barkprint::inline log {
namespace {

// An encoder may have put this much before or after a copy.
constexpr int kPaddingTicks = kTicksPerSecond / 4;
constexpr double kLeastAgreement = 0.3;
constexpr int kLeastWeightToJudge = 3 * 8 * kTicksPerSecond;  // Of 8 live bands.

// Second by second, so that a version with another last line is no copy.
bool HasSameSigns(const SignRun& one, const SignRun& other) {
  const auto sums = [&](int shift, const TickRange& ticks) {
    return Compare(one, other, {0, static_cast<double>(shift)}, ticks);
  };
  int shift = 0;
  for (int64_t most = 0, tried = -kPaddingTicks; tried <= kPaddingTicks; ++tried) {
    const int64_t agreement = sums(static_cast<int>(tried), one.range()).agreement;
    if (agreement > most) shift = static_cast<int>(tried);
    most = std::max(most, agreement);
  }
  int judged = 0;
  for (int64_t end = kTicksPerSecond; end < one.range().end; end += kTicksPerSecond) {
    const SignSums second = sums(shift, {end - kTicksPerSecond, end});
    if (second.weight < kLeastWeightToJudge) continue;
    if (AgreementShare(second) < kLeastAgreement) return false;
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
            TicksToSeconds(kPaddingTicks) ||
        !HasSameSigns(SignRun(catalog.tracks().Read({found, segment.track()})),
                      SignRun(catalog.tracks().Read(other))))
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

}  // namespace barkprint::inline log
