#include "core/repeats/repeat_edges.h"

#include <algorithm>
#include <array>
#include <optional>

namespace barkprint::inline repeats {
namespace {

constexpr int64_t kLongestTag = 7 * kTicksPerSecond;  // In which versions of an advert differ.
constexpr int64_t kLongestSpot = 90 * kTicksPerSecond;
constexpr int64_t kLongestPairOfSpots = 120 * kTicksPerSecond;
constexpr size_t kMostThroughPerEdge = 3;

enum Side { kHead, kTail };

int64_t EdgeOf(const TickRange& ticks, Side side) {
  return side == kHead ? ticks.first : ticks.end;
}
int64_t EdgeOf(const Cover& cover, Side side) { return EdgeOf(cover.link.from.ticks, side); }
const Cover::End& EndOf(const Cover& cover, Side side) {
  return side == kHead ? cover.head : cover.tail;
}

// What the airing lacks of the sound on that side.
int64_t Missing(const TickRange& sound, const Cover& cover, Side side) {
  return std::abs(EdgeOf(cover, side) - EdgeOf(sound, side));
}

// Of two in the middle, the one that makes the sound longer.
int64_t MedianEdge(const std::vector<const Cover*>& covers, Side side) {
  std::vector<int64_t> edges(covers.size());
  std::ranges::transform(covers, edges.begin(), [&](auto* cover) { return EdgeOf(*cover, side); });
  std::ranges::sort(edges);
  return edges[(edges.size() - (side == kHead ? 1 : 0)) / 2];
}

// The airings that start at one tick of the sound, that end there, and that go through it.
struct Witnesses {
  Witnesses(int64_t tick, const std::vector<Cover>& covers) {
    for (const Cover& cover : covers) {
      for (const Side side : {kHead, kTail}) {
        if (std::abs(EdgeOf(cover, side) - tick) <= kSameEdgeTicks) edges[side].push_back(&cover);
      }
      through += static_cast<size_t>(EdgeOf(cover, kHead) < tick - kSameEdgeTicks &&
                                     EdgeOf(cover, kTail) > tick + kSameEdgeTicks);
    }
  }

  std::array<std::vector<const Cover*>, 2> edges;
  size_t through = 0;
};

// Only one side of the tick airs without the other. That may also be a song that is faded early or
// talked over, or a spot that was cut short once.
bool IsSeamByOneSide(const TickRange& sound, const Witnesses& witnesses, Side side) {
  std::vector<const Cover*> covers = witnesses.edges[side];
  std::erase_if(covers, [&](const Cover* cover) {
    const bool of_a_song = cover->link.from.ticks.size() > kLongestSpot;
    return IsOtherVersion(sound, *cover) ||
           (of_a_song && Missing(sound, *cover, side) < kLongestSpot);
  });
  if (covers.empty()) return false;
  if (Missing(sound, *covers[0], side) <= kLongestTag) return covers.size() > witnesses.through + 1;
  if (covers.size() > 1) return covers.size() * kMostThroughPerEdge >= witnesses.through;
  return witnesses.through < kMostThroughPerEdge && sound.size() <= kLongestPairOfSpots &&
         !EndOf(*covers[0], side).at_bound;
}

std::optional<int64_t> SeamNear(int64_t tick, const TickRange& sound,
                                const std::vector<Cover>& covers) {
  const Witnesses witnesses(tick, covers);
  const auto& [starting, ending] = witnesses.edges;
  // One airing with a dropout also ends and starts at one tick.
  if (!starting.empty() && !ending.empty() &&
      (starting.size() + ending.size() > 2 || !starting[0]->IsSameAiring(*ending[0])))
    return (MedianEdge(starting, kHead) + MedianEdge(ending, kTail)) / 2;
  for (const Side side : {kHead, kTail}) {
    if (IsSeamByOneSide(sound, witnesses, side)) return MedianEdge(witnesses.edges[side], side);
  }
  return std::nullopt;
}

// Where another version parts from an advert looks like a seam while a second advert follows. So
// each seam is judged again between its neighbors.
std::vector<int64_t> Confirmed(std::vector<int64_t> seams, const TickRange& sound,
                               const std::vector<Cover>& covers) {
  std::ranges::sort(seams);
  std::vector<int64_t> confirmed;
  for (size_t i = 0; i < seams.size(); ++i) {
    const TickRange between{i > 0 ? seams[i - 1] : sound.first,
                            i + 1 < seams.size() ? seams[i + 1] : sound.end};
    if (SeamNear(seams[i], between, covers)) confirmed.push_back(seams[i]);
  }
  return confirmed.empty() ? seams : confirmed;
}

}  // namespace

std::vector<int64_t> FindSeams(const TickRange& sound, const std::vector<Cover>& covers) {
  std::vector<int64_t> seams;
  const auto is_new = [&](int64_t tick) {
    return tick > sound.first + kEndZoneTicks && tick < sound.end - kEndZoneTicks &&
           std::ranges::none_of(
               seams, [&](int64_t seam) { return std::abs(seam - tick) <= kEndZoneTicks; });
  };
  for (const Cover& cover : covers) {
    for (const Side side : {kHead, kTail}) {
      if (!is_new(EdgeOf(cover, side))) continue;
      const std::optional<int64_t> seam = SeamNear(EdgeOf(cover, side), sound, covers);
      if (seam && is_new(*seam)) seams.push_back(*seam);
    }
  }
  return Confirmed(std::move(seams), sound, covers);
}

bool IsOtherVersion(const TickRange& sound, const Cover& cover) {
  const auto differs = [&](Side side) {
    const int64_t missing = Missing(sound, cover, side);
    return missing > kEndZoneTicks && missing <= kLongestTag && EndOf(cover, side).has_sequel;
  };
  return sound.size() <= kLongestSpot && (differs(kHead) || differs(kTail));
}

TickRange AgreedEdges(const TickRange& sound, const std::vector<Cover>& covers) {
  const auto agreed = [&](Side side) {
    std::vector<const Cover*> reaching;
    for (const Cover& cover : covers) {
      if (Missing(sound, cover, side) <= kEndZoneTicks) reaching.push_back(&cover);
    }
    return reaching.empty() ? EdgeOf(sound, side) : MedianEdge(reaching, side);
  };
  return {agreed(kHead), agreed(kTail)};
}

}  // namespace barkprint::inline repeats
