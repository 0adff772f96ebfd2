#pragma once

namespace barkprint::inline compare {

// The speeds at which a query may play a recording.
struct RateRange {
  double slowest = 0.9;
  double fastest = 1.1;
};
inline constexpr RateRange kNormalRates;
inline constexpr RateRange kOwnRates{0.99, 1.01};
inline constexpr RateRange kWideRates{0.7, 1.4};

}  // namespace barkprint::inline compare
