#include "server/rpc/pacer.h"

#include <algorithm>

namespace barkprint::inline rpc {
namespace {

using namespace std::chrono_literals;

constexpr Pacer::Clock::duration kTimeOfAGuess = 250ms;
constexpr Pacer::Clock::duration kFreeGuesses = 10 * kTimeOfAGuess;
constexpr Pacer::Clock::duration kLongestWaitForAGuess = 5s;

}  // namespace

Pacer::Clock::duration Pacer::WaitOfToken(const std::string& name, Clock::time_point now) {
  Clock::time_point& used_until = tokens_[name];
  used_until = std::max(used_until, now) + interval_;
  return std::max<Clock::duration>(used_until - now - 1s, 0s);
}

std::optional<Pacer::Clock::duration> Pacer::WaitOfHost(const std::string& host,
                                                        const std::string& token_hash,
                                                        bool is_right, Clock::time_point now) {
  Host& known = hosts_[host];
  known.last_call = now;
  if (is_right && known.admitted.contains(token_hash)) return 0s;
  known.paid_until = std::max(known.paid_until, now);
  const Clock::duration wait =
      std::max<Clock::duration>(known.paid_until + kTimeOfAGuess - now - kFreeGuesses, 0s);
  if (wait > kLongestWaitForAGuess) return std::nullopt;
  if (is_right) {
    known.admitted.insert(token_hash);
  } else {
    known.paid_until += kTimeOfAGuess;
  }
  return wait;
}

void Pacer::Forget(Clock::time_point now) {
  std::erase_if(tokens_, [&](const auto& entry) { return entry.second < now; });
  std::erase_if(hosts_, [&](const auto& entry) {
    return entry.second.last_call + (entry.second.admitted.empty() ? 1min : 24h) < now;
  });
}

}  // namespace barkprint::inline rpc
