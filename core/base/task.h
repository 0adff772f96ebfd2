#pragma once

#include <absl/base/thread_annotations.h>
#include <poll.h>

#include <chrono>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace barkprint {

// Tasks are written as threads are, but thousands share a few threads. A task gives its thread to
// the others in the waits of this file, and in Sleep. Those waits work on plain threads too. No
// mutex may be held across one.

using Deadline = std::chrono::steady_clock::time_point;

class TaskLoop;
class Sleeper;

class TaskPool {
 public:
  explicit TaskPool(int threads);
  ~TaskPool();  // Its tasks must be gone.

 private:
  friend class Task;
  std::vector<std::shared_ptr<TaskLoop>> loops_;
};

class Task {
 public:
  // Without a pool it gets a thread, for work that blocks. `work` must not throw.
  Task(TaskPool* pool, std::function<void()> work);
  ~Task();  // Waits for it, and so is not for another task to call.

 private:
  struct Running;
  std::unique_ptr<Running> running_;
};

// Whether the caller shares its thread with other tasks.
bool IsInPool();

// Ends the next or the present Park of the task or thread that made it. Any thread may use it, even
// once that one is gone.
class Waker {
 public:
  Waker();
  void Wake() const;
  bool operator==(const Waker&) const = default;

 private:
  std::shared_ptr<Sleeper> sleeper_;
};

// Both may return early for no reason. Without `revents`, a socket may still be ready.
void Park(Deadline deadline);
void AwaitSockets(std::span<pollfd> sockets, Deadline deadline);

// For long work without a wait: it lets the others run, if it has had its turn.
void TakeTurns();

// The processor time of the calling task or thread.
double OwnCpuSeconds();
// For how long the calling task has been ready while others had its thread, in all.
double SecondsInQueue();

// A condition variable for tasks and threads alike. Both methods need the same mutex held.
class Condition {
 public:
  // It may return early for no reason.
  template <typename Lock>
  void Wait(Lock& lock, Deadline deadline) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    const Waker own;
    waiting_.push_back(own);
    lock.unlock();
    Park(deadline);
    lock.lock();
    std::erase(waiting_, own);
  }

  void NotifyAll() const {
    for (const Waker& waker : waiting_) waker.Wake();
  }

 private:
  std::vector<Waker> waiting_;
};

}  // namespace barkprint
