#include "client/results/match_rows.h"

#include <nlohmann/json.hpp>

#include "client/results/track_rows.h"

namespace barkprint::inline results {

Json MatchJson(const v1::Match& match) {
  return {{"track", TrackJson(match.track())},
          {"offset_seconds", Rounded(match.offset_seconds(), 3)},
          {"rate", Rounded(match.rate(), 5)},
          {"similarity", match.has_similarity() ? Json(Rounded(match.similarity(), 4)) : Json()},
          {"confidence", Rounded(match.confidence(), 6)},
          {"score", match.has_score() ? Json(Rounded(match.score(), 2)) : Json()},
          {"pitch_semitones", match.pitch_semitones()}};
}

}  // namespace barkprint::inline results
