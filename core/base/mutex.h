#pragma once

#include <absl/base/thread_annotations.h>

#include <mutex>
#include <shared_mutex>

namespace barkprint {

// The standard mutexes and locks, in forms whose use clang checks. Mark what a mutex guards with
// ABSL_GUARDED_BY, and a function that needs it held with ABSL_EXCLUSIVE_LOCKS_REQUIRED.

template <typename Plain>
class ABSL_LOCKABLE Checked : public Plain {};

using Mutex = Checked<std::mutex>;
using RecursiveMutex = Checked<std::recursive_mutex>;
using SharedMutex = Checked<std::shared_mutex>;

template <typename Plain>
class ABSL_SCOPED_LOCKABLE Lock : public std::unique_lock<Plain> {
 public:
  explicit Lock(Checked<Plain>& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex)
      : std::unique_lock<Plain>(mutex) {}
  ~Lock() ABSL_UNLOCK_FUNCTION() {}

  void lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() { std::unique_lock<Plain>::lock(); }
  void unlock() ABSL_UNLOCK_FUNCTION() { std::unique_lock<Plain>::unlock(); }
};

class ABSL_SCOPED_LOCKABLE SharedLock : std::shared_lock<std::shared_mutex> {
 public:
  explicit SharedLock(SharedMutex& mutex) ABSL_SHARED_LOCK_FUNCTION(mutex) : shared_lock(mutex) {}
  ~SharedLock() ABSL_UNLOCK_FUNCTION() {}
};

}  // namespace barkprint
