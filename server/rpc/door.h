#pragma once

#include <string>

#include "server/rpc/call_limits.h"
#include "server/rpc/pacer.h"
#include "server/rpc/rpc.h"

namespace barkprint::inline rpc {

// What a call shows when it comes.
struct Knock {
  std::string host;
  std::string token;
  std::string account;  // For which it asks to act.
  std::string method_name;
  const Method* method = nullptr;  // Null if it is closed, or the server is not ready.
  bool ready = false;
};

// What the door decided. The call waits, and then starts or is refused.
struct Entry {
  enum class Refusal { kNone, kUnknownToken, kNotReady, kClosed, kOther };

  Refusal refusal = Refusal::kNone;
  std::optional<Error> error;  // With kOther.
  Pacer::Clock::duration wait{};
  Caller caller;
  std::string token_hash;
  bool is_counted = false;  // Among its token's open calls.
};

// The one place where calls are let in. One thread at a time.
class Door {
 public:
  // The references must outlive the door.
  Door(const Access& access, const Limits& limits)
      : access_(access), limits_(limits), pacer_(limits.token_rate) {}

  // Each Enter is followed by one Leave.
  Entry Enter(const Knock& knock);
  void Leave(const Entry& entry);
  // Whether a call that was let in would still be.
  bool Holds(const Entry& entry, const Method& method) const;

  int64_t open_calls() const { return open_calls_; }
  void Tidy() { pacer_.Forget(Pacer::Clock::now()); }

 private:
  void Check(const Knock& knock, Entry& entry);

  const Access& access_;
  const Limits& limits_;
  Pacer pacer_;
  int64_t open_calls_ = 0;
  std::map<std::string, int64_t> open_by_token_;
};

}  // namespace barkprint::inline rpc
