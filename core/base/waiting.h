#pragma once

#include <chrono>

#include "core/base/cancel.h"

namespace barkprint {

// Returns early, with false, once `cancelled` does.
bool Sleep(std::chrono::duration<double> time, const CancelCheck& cancelled = {});

// The pauses between tries. Each is about twice the last, and they are spread so that callers
// which failed together do not come back together.
class Backoff {
 public:
  Backoff(double first_seconds, double longest_seconds)
      : first_(first_seconds), longest_(longest_seconds), next_(first_seconds) {}

  std::chrono::duration<double> Next();
  void Reset() { next_ = first_; }

 private:
  double first_;
  double longest_;
  double next_;
};

}  // namespace barkprint
