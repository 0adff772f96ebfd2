#pragma once

#include <string>
#include <vector>

#include "barkprint/v1/accounts.pb.h"
#include "client/remote/connection.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline remote {

std::vector<v1::Account> ListAccounts(const Connection& connection);
std::vector<v1::Token> ListTokens(const Connection& connection);

// For a method whose request is one name.
template <typename Request, typename Response>
Response CallWithName(const Connection& connection, Stub<Request, Response> stub,
                      const std::string& name) {
  Request request;
  request.set_name(name);
  return connection.Call(stub, request);
}

// A token as people ask for one. It lasts to the end of a day or a month that `expires` names.
struct TokenWish {
  std::string name;
  std::string role;
  std::string account;
  std::string expires;
};
// Throws kInvalidInput for a time that cannot be read.
v1::CreateTokenRequest RequestOf(const TokenWish& wish, const TimeZone& zone);

struct AuditWish {
  std::string from;
  std::string to;
  std::string who;
  std::string subject;
};
// Likewise.
v1::ListAuditRequest RequestOf(const AuditWish& wish, const TimeZone& zone);

}  // namespace barkprint::inline remote
