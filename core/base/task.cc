#include "core/base/task.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <future>
#include <map>
#include <optional>
#include <thread>
#include <unordered_map>
#include <utility>

#include "core/base/coroutine.h"
#include "core/base/error.h"
#include "core/base/mutex.h"

namespace barkprint {
namespace {

using TaskClock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kTurn{10};

double ThreadCpuSeconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

int MillisecondsUntil(Deadline deadline) {
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - TaskClock::now());
  return static_cast<int>(std::clamp<int64_t>(left.count(), 0, INT32_MAX));
}

}  // namespace

class Sleeper {
 public:
  virtual ~Sleeper() = default;
  virtual void Wake() = 0;
  virtual void Park(Deadline deadline) = 0;
};

namespace {

class ThreadSleeper final : public Sleeper {
 public:
  void Wake() override {
    const Lock lock(mutex_);
    woken_ = true;
    changed_.notify_one();
  }

  void Park(Deadline deadline) override {
    Lock lock(mutex_);
    if (!woken_) changed_.wait_until(lock, deadline);
    woken_ = false;
  }

 private:
  Mutex mutex_;
  std::condition_variable changed_;
  bool woken_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace

// One thread of a pool. A task stays on it, since libraries keep things by thread.
class TaskLoop {
 public:
  struct Pooled final : Sleeper, std::enable_shared_from_this<Pooled> {
    void Wake() override { loop->Queue(shared_from_this()); }
    void Park(Deadline deadline) override { loop->Suspend(*this, deadline); }

    std::shared_ptr<TaskLoop> loop;
    std::optional<Coroutine> coroutine;  // Until it is done.
    std::promise<void> ended;
    bool queued = false;     // Under the loop's mutex.
    double cpu_seconds = 0;  // Of its earlier turns.
    double cpu_at_turn = 0;
    Deadline ready_since;  // Under the loop's mutex. It may have been ready from then on.
    std::chrono::duration<double> in_queue{};
    Deadline turn_ends;
    Deadline suspended_at = TaskClock::now();
  };

  TaskLoop() {
    epoll_event wakes{.events = EPOLLIN, .data = {.fd = wake_}};
    if (epoll_ctl(poller_, EPOLL_CTL_ADD, wake_, &wakes) != 0)
      throw Unavailable("too many files are open");
    thread_ = std::thread([this] { Run(); });
  }

  ~TaskLoop() {
    close(poller_);
    close(wake_);
  }

  void Stop() {
    stopping_ = true;
    eventfd_write(wake_, 1);
    thread_.join();
    const Lock lock(mutex_);
    ready_.clear();
  }

  void Queue(std::shared_ptr<Pooled> task) {
    const Lock lock(mutex_);
    if (stopping_ || std::exchange(task->queued, true)) return;
    task->ready_since = idle_ ? TaskClock::now() : busy_since_;
    ready_.push_back(std::move(task));
    if (std::exchange(idle_, false)) eventfd_write(wake_, 1);
  }

  // The next two are called by a task of this loop.
  void Suspend(Pooled& task, Deadline deadline) {
    const auto timer = timers_.emplace(deadline, &task);
    task.coroutine->Suspend();
    timers_.erase(timer);
  }

  void AwaitSockets(Pooled& task, std::span<pollfd> sockets, Deadline deadline) {
    for (pollfd& socket : sockets) {
      socket.revents = 0;
      watched_[socket.fd] = {&task, &socket};
      epoll_event event{.events = static_cast<uint32_t>(socket.events) | EPOLLONESHOT,
                        .data = {.fd = socket.fd}};
      if (epoll_ctl(poller_, EPOLL_CTL_MOD, socket.fd, &event) != 0)
        epoll_ctl(poller_, EPOLL_CTL_ADD, socket.fd, &event);
    }
    Suspend(task, deadline);
    for (const pollfd& socket : sockets) watched_.erase(socket.fd);
  }

  static Pooled*& Current() {
    thread_local Pooled* task = nullptr;
    return task;
  }

  std::atomic<int> tasks = 0;

 private:
  void Run() {
    while (!stopping_) {
      Poll();
      for (auto timer = timers_.begin(), end = timers_.upper_bound(TaskClock::now()); timer != end;
           ++timer)
        timer->second->Wake();
      Lock lock(mutex_);
      const std::deque<std::shared_ptr<Pooled>> turns = std::exchange(ready_, {});
      lock.unlock();
      for (const auto& task : turns) GiveTurn(*task);
    }
  }

  void Poll() {
    Lock lock(mutex_);
    idle_ = ready_.empty();
    const int patience = !idle_            ? 0
                         : timers_.empty() ? -1
                                           : MillisecondsUntil(timers_.begin()->first);
    lock.unlock();
    std::array<epoll_event, 1024> events;
    int count = epoll_wait(poller_, events.data(), events.size(), 0);
    const bool waits = count == 0 && patience != 0;
    if (waits) count = epoll_wait(poller_, events.data(), events.size(), patience);
    lock.lock();
    // What is there without a wait came at some time since the last look.
    const Deadline now = TaskClock::now();
    busy_since_ = waits ? now : looked_at_;
    looked_at_ = now;
    idle_ = false;
    lock.unlock();
    for (const epoll_event& event : std::span(events).first(std::max(count, 0))) {
      const int descriptor = event.data.fd;
      if (eventfd_t wakes = 0; descriptor == wake_) eventfd_read(wake_, &wakes);
      const auto watcher = watched_.find(descriptor);
      if (watcher == watched_.end()) continue;
      watcher->second.second->revents = static_cast<int16_t>(event.events);
      watcher->second.first->Wake();
    }
  }

  void GiveTurn(Pooled& task) {
    {
      const Lock lock(mutex_);
      task.queued = false;
      task.in_queue += TaskClock::now() - std::max(task.ready_since, task.suspended_at);
    }
    if (!task.coroutine) return;
    Current() = &task;
    task.cpu_at_turn = ThreadCpuSeconds();
    task.turn_ends = TaskClock::now() + kTurn;
    task.coroutine->Resume();
    task.cpu_seconds += ThreadCpuSeconds() - task.cpu_at_turn;
    Current() = nullptr;
    task.suspended_at = TaskClock::now();
    if (!task.coroutine->done()) return;
    task.coroutine.reset();
    --tasks;
    task.ended.set_value();
  }

  int poller_ = epoll_create1(EPOLL_CLOEXEC);
  int wake_ = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  std::multimap<Deadline, Pooled*> timers_;
  std::unordered_map<int, std::pair<Pooled*, pollfd*>> watched_;
  Deadline looked_at_ = TaskClock::now();
  std::atomic<bool> stopping_ = false;
  Mutex mutex_;
  std::deque<std::shared_ptr<Pooled>> ready_ ABSL_GUARDED_BY(mutex_);
  bool idle_ ABSL_GUARDED_BY(mutex_) = false;
  Deadline busy_since_ ABSL_GUARDED_BY(mutex_);
  std::thread thread_;
};

TaskPool::TaskPool(int threads) {
  while (std::ssize(loops_) < threads) loops_.push_back(std::make_shared<TaskLoop>());
}

TaskPool::~TaskPool() {
  for (const auto& loop : loops_) loop->Stop();
}

struct Task::Running {
  std::shared_ptr<TaskLoop::Pooled> pooled;
  std::future<void> ended;
};

Task::Task(TaskPool* pool, std::function<void()> work) : running_(std::make_unique<Running>()) {
  if (pool == nullptr) {
    running_->ended = std::async(std::launch::async, std::move(work));
    return;
  }
  const auto& task = running_->pooled = std::make_shared<TaskLoop::Pooled>();
  task->loop = *std::ranges::min_element(pool->loops_, {},
                                         [](const auto& loop) { return loop->tasks.load(); });
  ++task->loop->tasks;
  task->coroutine.emplace(std::move(work));
  running_->ended = task->ended.get_future();
  task->Wake();
}

Task::~Task() { running_->ended.wait(); }

bool IsInPool() { return TaskLoop::Current() != nullptr; }

namespace {

std::shared_ptr<Sleeper> OwnSleeper() {
  if (IsInPool()) return TaskLoop::Current()->shared_from_this();
  thread_local const auto kThreads = std::make_shared<ThreadSleeper>();
  return kThreads;
}

}  // namespace

Waker::Waker() : sleeper_(OwnSleeper()) {}

void Waker::Wake() const { sleeper_->Wake(); }

void Park(Deadline deadline) { OwnSleeper()->Park(deadline); }

void AwaitSockets(std::span<pollfd> sockets, Deadline deadline) {
  if (TaskLoop::Pooled* task = TaskLoop::Current())
    return task->loop->AwaitSockets(*task, sockets, deadline);
  poll(sockets.data(), sockets.size(), MillisecondsUntil(deadline));
}

void TakeTurns() {
  if (IsInPool() && TaskClock::now() > TaskLoop::Current()->turn_ends) Park(TaskClock::now());
}

double SecondsInQueue() { return IsInPool() ? TaskLoop::Current()->in_queue.count() : 0; }

double OwnCpuSeconds() {
  const TaskLoop::Pooled* task = TaskLoop::Current();
  return ThreadCpuSeconds() + (task != nullptr ? task->cpu_seconds - task->cpu_at_turn : 0);
}

}  // namespace barkprint
