#include "core/base/waiting.h"
#include "core/base/task.h"

#include <algorithm>
#include <random>
#include <utility>

namespace barkprint {

bool Sleep(std::chrono::duration<double> time, const CancelCheck& cancelled) {
  using Seconds = std::chrono::duration<double>;
  const auto end = std::chrono::steady_clock::now() + time;
  for (Seconds left = time; left.count() > 0; left = end - std::chrono::steady_clock::now()) {
    if (cancelled && cancelled()) return false;
    Park(std::chrono::steady_clock::now() +
         std::chrono::ceil<std::chrono::microseconds>(std::min(left, Seconds(0.1))));
  }
  return true;
}

std::chrono::duration<double> Backoff::Next() {
  std::random_device random;
  return std::chrono::duration<double>(std::exchange(next_, std::min(2 * next_, longest_)) *
                                       std::uniform_real_distribution(0.75, 1.25)(random));
}

}  // namespace barkprint
