#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>

#include "core/base/cancel.h"
#include "core/base/thread_pool.h"

namespace barkprint::inline observe {

// A job that a thread of its own does again and again. A failure is logged, and the job comes again
// after a longer pause.
class Chore {
 public:
  // Returns whether there is more to do at once.
  using Job = std::function<bool(const CancelCheck& stopping)>;

  struct Options {
    std::string when_it_fails;  // Logged before the cause.
    std::chrono::milliseconds pause{1000};
    std::chrono::milliseconds pause_after_failure{30'000};
    int niceness = 0;
  };

  Chore(Options options, Job job);
  ~Chore() { stopping_ = true; }

 private:
  std::atomic<bool> stopping_ = false;
  ThreadPool thread_;
};

}  // namespace barkprint::inline observe
