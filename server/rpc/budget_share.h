#pragma once

#include <cstdint>

#include "server/rpc/call_limits.h"

namespace barkprint::inline rpc {

// What all calls together may hold only so much of.
enum class Budget {
  kMemory,  // Requests that wait, decoders, and the pieces of queries and recordings.
  kSpool,   // Encoded uploads, in temporary files.
};

// For the whole process. Until then there is no limit.
void SetBudgets(const Limits& limits);

// A share of a budget, given back on destruction. One thread at a time.
class BudgetShare {
 public:
  explicit BudgetShare(Budget budget) : budget_(budget) {}
  BudgetShare(const BudgetShare&) = delete;
  BudgetShare& operator=(const BudgetShare&) = delete;
  ~BudgetShare() { Release(); }

  // Throws kLimitExceeded, and takes nothing, if the budget has no room.
  void Take(int64_t bytes);
  void Release();

 private:
  Budget budget_;
  int64_t bytes_ = 0;
};

}  // namespace barkprint::inline rpc
