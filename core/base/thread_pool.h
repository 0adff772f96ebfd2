#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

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
  void Work();

  std::mutex mutex_;  // Guards tasks_ and closing_.
  std::condition_variable changed_;
  std::deque<std::function<void()>> tasks_;
  bool closing_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace barkprint
