#include "server/rpc/budget_share.h"

#include <fmt/core.h>

#include <atomic>
#include <utility>

#include "core/base/error.h"

namespace barkprint::inline rpc {
namespace {

struct Account {
  const char* holders;
  const char* flag;
  std::atomic<int64_t> most_bytes = INT64_MAX;
  std::atomic<int64_t> taken_bytes = 0;
};

Account& AccountOf(Budget budget) {
  static Account memory{.holders = "calls", .flag = "--max-call-mib"};
  static Account spool{.holders = "uploads", .flag = "--max-spool-mib"};
  return budget == Budget::kMemory ? memory : spool;
}

}  // namespace

void SetBudgets(const Limits& limits) {
  AccountOf(Budget::kMemory).most_bytes = limits.call_mebibytes << 20;
  AccountOf(Budget::kSpool).most_bytes = limits.spool_mebibytes << 20;
}

void BudgetShare::Take(int64_t bytes) {
  Account& account = AccountOf(budget_);
  if ((account.taken_bytes += bytes) > account.most_bytes) {
    account.taken_bytes -= bytes;
    throw Error(ErrorCode::kLimitExceeded,
                fmt::format("the server is overloaded: its {} hold {} MiB (see {})",
                            account.holders, account.most_bytes >> 20, account.flag));
  }
  bytes_ += bytes;
}

void BudgetShare::Release() { AccountOf(budget_).taken_bytes -= std::exchange(bytes_, 0); }

}  // namespace barkprint::inline rpc
