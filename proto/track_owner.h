#pragma once

#include <string>
#include <string_view>

#include "core/base/error.h"

namespace barkprint {

// Two accounts may use one id. So within the server, the id of an account's track ends in a control
// character, which no id has, and the account's name. Callers never see that end.
inline constexpr char kBeforeAccount = '\x1f';

inline std::string StoredId(const std::string& id, const std::string& account) {
  return account.empty() ? id : id + kBeforeAccount + account;
}

inline std::string PlainId(std::string_view stored) {
  return std::string(stored.substr(0, stored.find(kBeforeAccount)));
}

inline std::string_view AccountOfId(std::string_view stored) {
  const size_t end = stored.find(kBeforeAccount);
  return end == std::string_view::npos ? "" : stored.substr(end + 1);
}

inline Error NoSuchAccount(const std::string& name) {
  return {ErrorCode::kFailedPrecondition,
          "there is no account \"" + name + "\": add it with \"barkprint accounts add\""};
}

// Whether a caller with this account, or with none, may see the track with this stored id.
inline bool MaySee(std::string_view account, std::string_view stored) {
  return account.empty() || AccountOfId(stored) == account;
}

}  // namespace barkprint
