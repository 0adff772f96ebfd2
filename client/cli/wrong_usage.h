#pragma once

#include <stdexcept>

namespace barkprint::inline cli {

// The command line makes no sense.
class WrongUsage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace barkprint::inline cli
