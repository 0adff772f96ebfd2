#pragma once

#include <functional>
#include <memory>

namespace barkprint {

// The processors that this process may run on.
int UsableCores();

// Runs tasks in the order given. Tasks must not throw. The destructor waits for all of them.
class ThreadPool {
 public:
  // A positive `niceness` makes the pool yield the processor to the rest of the process.
  explicit ThreadPool(int threads, int niceness = 0);
  ~ThreadPool();

  // May be called from any thread, tasks included.
  void Run(std::function<void()> task);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace barkprint
