#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <set>
#include <string>

namespace barkprint::inline rpc {

// Spaces out the calls of those who make too many, or who keep showing wrong tokens. One thread at
// a time.
class Pacer {
 public:
  using Clock = std::chrono::steady_clock;

  explicit Pacer(int64_t calls_per_second)
      : interval_(Clock::duration(std::chrono::seconds(1)) / calls_per_second) {}

  // For how long this call of a named token must wait. A second's calls may come at once.
  Clock::duration WaitOfToken(const std::string& name, Clock::time_point now);

  // The same for a call from `host`. Once it has guessed too often, each token that it has not been
  // admitted with before waits its turn, right or wrong, so that hanging up gains it nothing.
  // Nothing if the wait would be too long.
  std::optional<Clock::duration> WaitOfHost(const std::string& host, const std::string& token_hash,
                                            bool is_right, Clock::time_point now);

  // Forgets those who have been quiet. Call it now and then.
  void Forget(Clock::time_point now);

 private:
  struct Host {
    Clock::time_point paid_until;  // Its wrong tokens are paid for with time.
    Clock::time_point last_call;
    std::set<std::string> admitted;
  };

  Clock::duration interval_;
  std::map<std::string, Clock::time_point> tokens_;  // Until when each has used up its rate.
  std::map<std::string, Host> hosts_;
};

}  // namespace barkprint::inline rpc
