#pragma once

#include "core/compare/carrier_overlay.h"

namespace barkprint::inline compare {

// A room, a loudspeaker and a codec turn each frequency by an unknown but steady angle. So the
// products of the two sides' spectra add up over time for the recording itself, and cancel for any
// other audio, even one that plays the same notes.
struct CarrierMatch {
  // The natural log of how much likelier the query's phase is with the recording in it, through
  // some fixed filter, than without. 0 if it is no likelier, or nothing was compared.
  double evidence = 0;
  double drift = 0;  // The likeliest difference of the two clocks' speeds, as a share.
  double echo = 0;   // The log of how much likelier a room is than a wire.
};

CarrierMatch MatchCarriers(const CarrierOverlay& overlay);

// Chance hardly ever gives one place this much. With less, the phase may have been lost, as with a
// changed tempo, which says nothing against the recording.
inline constexpr double kTellingCarrierEvidence = 20;

}  // namespace barkprint::inline compare
