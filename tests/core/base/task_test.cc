#include "core/base/task.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <atomic>
#include <deque>
#include <random>

#include "core/base/mutex.h"
#include "core/base/waiting.h"

namespace barkprint {
namespace {

using namespace std::chrono_literals;

Deadline Never() { return std::chrono::steady_clock::now() + 1h; }

// A wake that was lost would leave one of them waiting for an hour.
TEST(Task, TasksAndThreadsHandATurnAround) {
  constexpr int kPlayers = 40;
  TaskPool pool(3);
  Mutex mutex;
  Condition changed;
  std::vector<int> order;
  {
    std::deque<Task> players;
    for (int own = 0; own < kPlayers; ++own) {
      players.emplace_back(own % 8 == 0 ? nullptr : &pool, [&, own] {
        for (int round = 0; round < 20; ++round) {
          Lock lock(mutex);
          while (std::ssize(order) % kPlayers != own) changed.Wait(lock, Never());
          order.push_back(own);
          changed.NotifyAll();
        }
      });
    }
  }
  ASSERT_EQ(order.size(), 20 * kPlayers);
  for (int turn = 0; const int player : order) EXPECT_EQ(player, turn++ % kPlayers);
}

TEST(Task, EachKeepsItsOwnExceptionThroughAWait) {
  TaskPool pool(1);
  std::mt19937 random(1);
  std::atomic<int> right = 0;
  {
    std::deque<Task> tasks;
    for (int own = 0; own < 30; ++own) {
      tasks.emplace_back(&pool, [&right, own, pause = std::chrono::milliseconds(random() % 20)] {
        try {
          try {
            throw InvalidInput(std::to_string(own));
          } catch (const Error&) {
            Sleep(pause);
            throw;
          }
        } catch (const Error& error) {
          right += static_cast<int>(error.what() == std::to_string(own));
        }
      });
    }
  }
  EXPECT_EQ(right, 30);
}

TEST(Task, OneThatWorksLetsAnotherReadItsSocket) {
  TaskPool pool(1);
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  std::atomic<bool> has_read = false;
  double readers_cpu = 0;
  double workers_cpu = 0;
  {
    const Task reader(&pool, [&] {
      for (pollfd socket{ends[0], POLLIN}; socket.revents == 0;)
        AwaitSockets({&socket, 1}, Never());
      readers_cpu = OwnCpuSeconds();
      has_read = true;
    });
    const Task worker(&pool, [&] {
      while (OwnCpuSeconds() < 0.1) TakeTurns();
      EXPECT_FALSE(has_read);
      EXPECT_EQ(write(ends[1], "x", 1), 1);
      while (!has_read) TakeTurns();
      workers_cpu = OwnCpuSeconds();
    });
  }
  EXPECT_LT(readers_cpu, workers_cpu);
  for (const int end : ends) close(end);
}

}  // namespace
}  // namespace barkprint
