#pragma once

#include <cstdint>

namespace barkprint {

// A share of the memory that calls may hold together: requests that wait, decoders, and the pieces
// of queries and recordings. It is given back on destruction. One thread at a time.
class MemoryShare {
 public:
  // For the whole process. Until then there is no limit.
  static void SetBudget(int64_t mebibytes);

  MemoryShare() = default;
  MemoryShare(const MemoryShare&) = delete;
  MemoryShare& operator=(const MemoryShare&) = delete;
  ~MemoryShare() { Release(); }

  // Throws kLimitExceeded, and takes nothing, if the budget has no room.
  void Take(int64_t bytes);
  void Release();

 private:
  int64_t bytes_ = 0;
};

}  // namespace barkprint
