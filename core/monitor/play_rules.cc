#include "core/monitor/play_rules.h"

#include <algorithm>
#include <cmath>

#include "core/monitor/policy.h"

namespace barkprint::inline monitor {
namespace {

using Kind = SoundHistory::Kind;

constexpr double kAsGoodAsSpot = 0.9;  // Of the spot's agreement.

int64_t MostOf(const Airing& airing) {
  return std::llround(policy::kMostOfRecording * static_cast<double>(airing.recording_ticks()));
}

bool IsMostlyOthers(const TickRange& ticks, const Airing& airing, const Surroundings& around) {
  std::vector<TickRange> others;
  for (const Airing& other : around.airings) {
    if (other.track() != airing.track() && Lasts(other, policy::kShortestUse))
      others.push_back(other.ticks());
  }
  return 2 * CoveredTicks(ticks, others) > ticks.size();
}

TickRange Before(const Airing& airing, int64_t ticks) {
  return {airing.ticks().first - ticks, airing.ticks().first};
}
TickRange After(const Airing& airing, int64_t ticks) {
  return {airing.ticks().end, airing.ticks().end + ticks};
}

// Spots share their small print, so a fragment counts only if it is where the spot starts.
bool IsSpotPlay(const Airing& airing, const SoundHistory& sounds) {
  return Lasts(airing, policy::kShortestPlay) &&
         (airing.has_start() || 2 * airing.DistinctTicks() > airing.recording_ticks() ||
          sounds.TicksOf(Kind::kUnheard, Before(airing, policy::kSurroundings)) > 0);
}

// Nothing was added to a song that is heard by itself, so what else is found in it is its own part.
bool IsPartOfASong(const Airing& airing, const Surroundings& around) {
  return std::ranges::any_of(around.airings, [&](const Airing& song) {
    return !song.is_spot() && song.track() != airing.track() && song.merit() > airing.merit() &&
           2 * song.TicksOf(Label::kItself, airing.ticks()) > airing.ticks().size();
  });
}

// Amid unknown music, a few bars may be a sample in a piece that is not in the catalog.
int64_t ShortestUse(const Airing& airing, const Surroundings& around) {
  const auto is_unknown_music = [&](const TickRange& side) {
    return (around.sounds.IsMostly(Kind::kOther, side) ||
            (IsBackground(airing) && around.sounds.IsMostly(Kind::kUndescribed, side))) &&
           !IsMostlyOthers(side, airing, around);
  };
  if (!is_unknown_music(Before(airing, policy::kSurroundings)) ||
      !is_unknown_music(After(airing, policy::kSurroundings)))
    return policy::kShortestUse;
  return IsBackground(airing) ? policy::kShortestUnderMusic : policy::kShortestPlay;
}

// A song is used in an advert, so a spot never beats it. It beats a spot that was cut from it.
bool Beats(const Airing& rival, const Airing& airing) {
  if (rival.is_spot() == airing.is_spot())
    return std::pair(rival.merit(), rival.track()) > std::pair(airing.merit(), airing.track());
  const auto agreement = [&](const Airing& one) {
    return static_cast<double>(one.SumsOver(airing.ticks()).agreement);
  };
  return airing.is_spot() && rival.ticks().size() > airing.ticks().size() + policy::kShortestUse &&
         agreement(rival) >= kAsGoodAsSpot * agreement(airing);
}

// Whether other sound took the place of the recording in `air`, next to a span. Beside a covered
// span the recording may only have been buried or faded, and a presenter makes no other song.
bool IsReplaced(const Airing& airing, const TickRange& air, const AiringSpan& beside,
                const SoundHistory& sounds) {
  return air.size() >= policy::kShortestDifference && beside.label != Label::kCovered &&
         sounds.TicksOf(Kind::kUnheard, air) == 0 && !sounds.IsMostly(Kind::kSilence, air) &&
         (airing.is_spot() || sounds.IsMostly(Kind::kOther, air));
}

bool DiffersBetween(const Airing& airing, const AiringSpan& before, const AiringSpan& after,
                    const SoundHistory& sounds) {
  const TickRange air{before.air.end, after.air.first};
  const int64_t lacking = after.recorded.first - before.recorded.end;
  if (lacking - air.size() >= policy::kShortestCut) return airing.is_spot();
  return lacking >= policy::kShortestDifference && air.size() - lacking < policy::kSamePlace &&
         IsReplaced(airing, air, before, sounds) && IsReplaced(airing, air, after, sounds);
}

}  // namespace

bool Lasts(const Airing& airing, int64_t ticks) {
  return airing.heard_ticks() > airing.TicksOf(Label::kPart) &&
         airing.heard_ticks() >= std::min(ticks, MostOf(airing));
}

bool IsAPlay(const Airing& airing, const Surroundings& around) {
  if (airing.is_spot()) return IsSpotPlay(airing, around.sounds);
  if (!Lasts(airing, ShortestUse(airing, around))) return false;
  const int64_t distinct = airing.DistinctTicks();
  if (distinct >= MostOf(airing)) return true;
  const bool is_looped_sample =
      distinct < policy::kShortestPlay && 2 * distinct < airing.heard_ticks();
  return !is_looped_sample && !IsPartOfASong(airing, around);
}

bool MayResume(const Airing& airing, const SoundHistory& sounds, int64_t now) {
  const TickRange since{airing.ticks().end, now};
  return !airing.is_spot() && !airing.has_end() && Lasts(airing, policy::kShortestPlay) &&
         !IsBackground(airing) && !sounds.IsMostly(Kind::kOther, since);
}

bool IsBeaten(const Airing& airing, const std::vector<const Airing*>& rivals) {
  std::vector<TickRange> better;
  for (const Airing* rival : rivals) {
    if (Beats(*rival, airing)) better.push_back(rival->ticks());
  }
  int64_t taken = 0;
  for (const AiringSpan& span : airing.spans())
    taken += IsWhole(span.label) ? CoveredTicks(span.air, better) : 0;
  return 2 * taken > airing.heard_ticks();
}

bool IsBackground(const Airing& airing) {
  return airing.TicksOf(Label::kCovered) > airing.TicksOf(Label::kItself);
}

std::vector<TickRange> Differences(const Airing& airing, const Surroundings& around) {
  const std::vector<AiringSpan>& spans = airing.spans();
  std::vector<TickRange> differing;
  for (size_t i = 0; i < spans.size(); ++i) {
    if (spans[i].label == Label::kPart) differing.push_back(spans[i].recorded);
    if (i > 0 && DiffersBetween(airing, spans[i - 1], spans[i], around.sounds))
      differing.push_back({spans[i - 1].recorded.end, spans[i].recorded.first});
  }
  // A dealer's tag may have no bed that would show it to belong to the spot.
  const TickRange head{0, spans.front().recorded.first};
  const TickRange tail{spans.back().recorded.end, airing.recording_ticks()};
  for (const auto& [lacking, air, beside] :
       {std::tuple(head, Before(airing, head.size()), &spans.front()),
        std::tuple(tail, After(airing, tail.size()), &spans.back())}) {
    if (airing.is_spot() &&
        lacking.size() <= std::min(policy::kLongestTag, airing.ticks().size() / 3) &&
        IsReplaced(airing, air, *beside, around.sounds) && !IsMostlyOthers(air, airing, around))
      differing.push_back(lacking);
  }
  std::ranges::sort(differing, {}, &TickRange::first);
  std::vector<TickRange> joined;
  for (const TickRange& ticks : differing) {
    if (joined.empty() || joined.back().end < ticks.first) joined.push_back(ticks);
    joined.back().end = std::max(joined.back().end, ticks.end);
  }
  std::erase_if(joined, [&](const TickRange& ticks) {
    return ticks.size() - airing.DistinctTicks(ticks) < policy::kShortestDifference;
  });
  return joined;
}

}  // namespace barkprint::inline monitor
