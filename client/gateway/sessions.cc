#include "client/gateway/sessions.h"

#include <algorithm>

#include "barkprint/v1/barkprint.pb.h"
#include "core/base/secret.h"
#include "core/base/sha256.h"
#include "core/base/text.h"

namespace barkprint::inline gateway {
namespace {

using Clock = std::chrono::steady_clock;

constexpr auto kLongestIdle = std::chrono::hours(12);
constexpr size_t kMostSessions = 1000;

}  // namespace

bool IsAdmitted(const Connection& connection) {
  try {
    connection.Call(v1::kGetServerInfo);
    return true;
  } catch (const NotAdmitted&) {
    return false;
  }
}

std::optional<std::string> Sessions::Open(const std::string& token) {
  const std::string secret = NewSecret();
  return Admit(token, secret) ? std::optional(secret) : std::nullopt;
}

std::optional<Connection> Sessions::OpenForBearer(const std::string& token) {
  return Admit(token, token) ? Find(token) : std::nullopt;
}

bool Sessions::Admit(const std::string& token, const std::string& secret) {
  if (token.empty() || !std::ranges::all_of(token, [](char c) { return c > ' ' && c <= '~'; }))
    return false;
  ServerOptions options = server_;
  options.token = token;
  const Connection connection(options);
  if (!IsAdmitted(connection)) return false;

  const Lock lock(mutex_);
  if (sessions_.size() == kMostSessions) {
    sessions_.erase(std::ranges::min_element(
        sessions_, {}, [](const auto& entry) { return entry.second.last_use; }));
  }
  sessions_.emplace(Sha256::Of(secret), Session{connection, Clock::now()});
  return true;
}

std::optional<Connection> Sessions::Find(const std::string& secret) {
  const Lock lock(mutex_);
  const auto found = sessions_.find(Sha256::Of(secret));
  if (found == sessions_.end()) return std::nullopt;
  if (Clock::now() - found->second.last_use > kLongestIdle) {
    sessions_.erase(found);
    return std::nullopt;
  }
  found->second.last_use = Clock::now();
  return found->second.connection;
}

std::string Sessions::Offer(const std::string& token) {
  std::string secret = NewSecret();
  const Lock lock(mutex_);
  offers_[Sha256::Of(secret)] = token;
  return secret;
}

std::string Sessions::TakeOffer(const std::string& secret) {
  const Lock lock(mutex_);
  const auto offer = offers_.extract(Sha256::Of(secret));
  return offer ? offer.mapped() : "";
}

void Sessions::Close(const std::string& secret) {
  const Lock lock(mutex_);
  sessions_.erase(Sha256::Of(secret));
}

}  // namespace barkprint::inline gateway
