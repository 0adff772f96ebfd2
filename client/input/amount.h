#pragma once

#include <optional>
#include <string>

namespace barkprint::inline input {

// Such as "CHF 1'200.50" or "1.200,50 €".
struct Amount {
  double value = 0;
  std::string currency;
};
// Throws kInvalidInput for what cannot be read, or could mean two things.
Amount ParseAmount(const std::string& text);

}  // namespace barkprint::inline input
