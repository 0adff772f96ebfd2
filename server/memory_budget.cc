#include "server/memory_budget.h"

#include <fmt/core.h>

#include <atomic>
#include <utility>

#include "core/base/error.h"

namespace barkprint {
namespace {

std::atomic<int64_t> budget_bytes = INT64_MAX;
std::atomic<int64_t> taken_bytes = 0;

}  // namespace

void MemoryShare::SetBudget(int64_t mebibytes) { budget_bytes = mebibytes << 20; }

void MemoryShare::Take(int64_t bytes) {
  if ((taken_bytes += bytes) > budget_bytes) {
    taken_bytes -= bytes;
    throw Error(ErrorCode::kLimitExceeded,
                fmt::format("the server is overloaded: its calls hold {} MiB (see --max-call-mib)",
                            budget_bytes >> 20));
  }
  bytes_ += bytes;
}

void MemoryShare::Release() { taken_bytes -= std::exchange(bytes_, 0); }

}  // namespace barkprint
