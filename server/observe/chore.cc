#include "server/observe/chore.h"

#include <spdlog/spdlog.h>

#include "core/base/text.h"
#include "core/base/waiting.h"

namespace barkprint::inline observe {

Chore::Chore(Options options, Job job) : thread_(1, options.niceness) {
  thread_.Run([this, options = std::move(options), job = std::move(job)] {
    const CancelCheck stopping = [this] { return stopping_.load(); };
    for (std::chrono::milliseconds pause{}; Sleep(pause, stopping) && !stopping_;) {
      try {
        pause = job(stopping) ? std::chrono::milliseconds() : options.pause;
      } catch (const std::exception& error) {
        if (!stopping_) spdlog::warn("{}: {}", options.when_it_fails, Printable(error.what()));
        pause = options.pause_after_failure;
      }
    }
  });
}

}  // namespace barkprint::inline observe
