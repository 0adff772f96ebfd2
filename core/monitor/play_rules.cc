#include "core/monitor/play_rules.h"

#include <algorithm>

#include "core/search/presence.h"

namespace barkprint {
namespace {

using Kind = SoundHistory::Kind;

constexpr int64_t kSecond = kTicksPerSecond;

constexpr int64_t kShortestUse = 3 * kSecond - kSecond / 4;  // Less what its edges may lack.
// Below these lengths, other audio may hold the same phrase or the same few bars.
constexpr int64_t kShortestPlay = 8 * kSecond;
constexpr int64_t kShortestFaintPlay = 15 * kSecond;
constexpr int64_t kShortestDeepBed = 12 * kSecond;
constexpr int64_t kContextTicks = 4 * kSecond;

// Median agreements. With a voice as loud as the music it is about 0.5, and with nothing over it
// above 0.8.
constexpr double kTraceableAgreement = 0.3;  // Below it, a short stretch is a part of a longer use.
constexpr double kBackgroundAgreement = 0.48;
constexpr double kFaintAgreement = 0.55;
constexpr double kDominantAgreement = 0.6;
constexpr double kPureAgreement = 0.7;

constexpr double kAsGoodAsSpot = 0.9;  // Of the spot's agreement.

constexpr double kAbsentAgreement = 0.1;
constexpr double kShortfallOfAbsence = 0.6;
constexpr double kPauseDb = 6;

double MedianOver(const Airing& airing, const TickRange& ticks) {
  return MedianAgreement(std::bind_front(&Airing::SumsOver, &airing), ticks);
}

template <typename Predicate>
bool IsMostlyWithin(const TickRange& ticks, const std::vector<Airing>& others, Predicate chosen) {
  std::vector<TickRange> ranges;
  for (const Airing& other : others) {
    if (other.ticks().Within(ticks).size() > 0 && chosen(other)) ranges.push_back(other.ticks());
  }
  return 2 * CoveredTicks(ticks, ranges) > ticks.size();
}

bool IsSpotPlay(const Airing& airing) {
  return airing.is_spot() && airing.is_heard_itself() && Lasts(airing, kShortestPlay);
}

// Nothing was added to a song that agrees so well, so what else is found in it is its own part.
bool IsPartOfAKnownSong(const Airing& airing, const std::vector<Airing>& around) {
  return IsMostlyWithin(airing.ticks(), around, [&](const Airing& song) {
    return !song.is_spot() && song.track() != airing.track() && song.merit() > airing.merit() &&
           MedianOver(song, airing.ticks()) >= kPureAgreement;
  });
}

bool LiesInUnknownMusic(const Airing& airing, const std::vector<Airing>& around,
                        const SoundHistory& sounds) {
  const TickRange& ticks = airing.ticks();
  const auto is_unknown_music = [&](const TickRange& side) {
    return sounds.IsMostly(Kind::kOther, side) &&
           !IsMostlyWithin(side, around,
                           [&](const Airing& other) { return other.track() != airing.track(); });
  };
  return is_unknown_music({ticks.first - kContextTicks, ticks.first}) &&
         is_unknown_music({ticks.end, ticks.end + kContextTicks});
}

// A voice over a beat is described as music, as rap is. The talk beside a long bed shows what it
// is.
bool LiesUnderAVoice(const Airing& airing, double median, const SoundHistory& sounds) {
  const TickRange& ticks = airing.ticks();
  const bool is_long = Lasts(airing, kShortestDeepBed);
  if (sounds.IsMostly(Kind::kVoice, ticks)) return is_long || median >= kTraceableAgreement;
  return is_long && (sounds.IsMostly(Kind::kVoice, {ticks.first - kContextTicks, ticks.first}) ||
                     sounds.IsMostly(Kind::kVoice, {ticks.end, ticks.end + kContextTicks}));
}

bool IsALoopedSample(const Airing& airing) {
  const int64_t distinct = airing.distinct_recording_ticks();
  return distinct < kShortestPlay && 5 * distinct < 2 * airing.heard_ticks();
}

// A station's processing turns a quiet moment into loud hiss.
bool IsAPause(const FingerprintSource& source, TrackKey track, const TickRange& recorded) {
  const auto mean_level = [&](int64_t margin) {
    const Fingerprint pieces =
        source.ReadOver(track, {recorded.first - margin, recorded.end + margin});
    double sum = 0;
    for (const Piece& piece : pieces) sum += piece.level_db;
    return sum / static_cast<double>(std::max<size_t>(pieces.size(), 1));
  };
  return mean_level(-kSecond / 2) < mean_level(kShortestFaintPlay) - kPauseDb;
}

// A song is used in an advert, so a spot never beats it. It beats a spot that was cut from it.
bool Beats(const Airing& rival, const Airing& airing) {
  // Of two copies the later wins, which is the one that mends a wrong id.
  if (rival.is_spot() == airing.is_spot())
    return std::pair(rival.merit(), rival.track()) > std::pair(airing.merit(), airing.track());
  const auto agreement = [&](const Airing& one) {
    return static_cast<double>(one.SumsOver(airing.ticks()).agreement);
  };
  return airing.is_spot() && rival.ticks().size() > airing.ticks().size() + kShortestUse &&
         agreement(rival) >= kAsGoodAsSpot * agreement(airing);
}

}  // namespace

bool Lasts(const Airing& airing, int64_t ticks) {
  return airing.ticks().size() >= std::min(ticks, airing.best().recording_ticks() * 7 / 10);
}

bool IsAPlay(const Airing& airing, const std::vector<Airing>& around, const SoundHistory& sounds) {
  if (airing.is_spot()) return IsSpotPlay(airing);
  if (!Lasts(airing, kShortestUse) || IsALoopedSample(airing)) return false;
  if (Lasts(airing, airing.best().recording_ticks())) return true;
  if (IsPartOfAKnownSong(airing, around)) return false;
  const double median = MedianOver(airing, airing.ticks());
  if (Lasts(airing, median < kFaintAgreement ? kShortestFaintPlay : kShortestPlay)) return true;
  if (IsMostlyWithin(airing.ticks(), around, IsSpotPlay)) return true;
  return (median >= kDominantAgreement || LiesUnderAVoice(airing, median, sounds)) &&
         !LiesInUnknownMusic(airing, around, sounds);
}

bool IsBeaten(const Airing& airing, const std::vector<const Airing*>& rivals) {
  std::vector<TickRange> better;
  for (const Airing* rival : rivals) {
    if (Beats(*rival, airing)) better.push_back(rival->ticks());
  }
  return 2 * CoveredTicks(airing.ticks(), better) > airing.ticks().size();
}

bool IsBackground(const Airing& airing) {
  return MedianOver(airing, airing.ticks()) < kBackgroundAgreement;
}

std::vector<TickRange> DifferingAir(const Airing& airing, const SoundHistory& sounds,
                                    const FingerprintSource& source) {
  if (airing.is_spot()) return airing.differing_ticks();
  if (MedianOver(airing, airing.ticks()) < kPureAgreement) return {};
  // What lies between two claims was not followed, and agrees no more than chance.
  const auto sums = [&](const TickRange& ticks) {
    return airing.WasFollowed(ticks) ? airing.SumsOver(ticks) : SignSums{.weight = 1};
  };
  std::vector<TickRange> low =
      LowStretches(sums, airing.ticks(), kPureAgreement / 2, kShortfallOfAbsence);
  std::erase_if(low, [&](const TickRange& ticks) {
    return ticks.size() < kShortestUse || Likeness(airing.SumsOver(ticks)) >= kAbsentAgreement ||
           !sounds.IsMostly(Kind::kOther, ticks) || sounds.TicksOf(Kind::kUnheard, ticks) > 0 ||
           ticks.first == airing.ticks().first || ticks.end == airing.ticks().end ||
           !airing.KeepsItsPlaceOver(ticks) ||
           IsAPause(source, airing.track(), airing.Recorded(ticks));
  });
  return low;
}

}  // namespace barkprint
