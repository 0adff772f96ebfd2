#include "core/base/thread_pool.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include <thread>
#include <vector>

namespace barkprint {

int UsableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

struct ThreadPool::State {
  boost::asio::io_context tasks;
  std::vector<std::jthread> threads;
  boost::asio::executor_work_guard<boost::asio::io_context::executor_type> open{
      tasks.get_executor()};
};

ThreadPool::ThreadPool(int threads, int niceness) : state_(std::make_unique<State>()) {
  for (int i = 0; i < threads; ++i) {
    state_->threads.emplace_back([&tasks = state_->tasks, niceness] {
      // On Linux, niceness belongs to the thread.
      if (niceness > 0)
        setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, 0) + niceness);
      tasks.run();
    });
  }
}

// Tasks may still call Run.
ThreadPool::~ThreadPool() {
  state_->open.reset();
  state_->threads.clear();
}

void ThreadPool::Run(std::function<void()> task) {
  boost::asio::post(state_->tasks, std::move(task));
}

}  // namespace barkprint
