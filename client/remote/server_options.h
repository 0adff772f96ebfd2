#pragma once

#include <string>

#include "core/base/cancel.h"

namespace barkprint::inline remote {

struct ServerOptions {
  std::string address = "127.0.0.1:50051";
  std::string token;
  std::string account;  // To act for. A token that has an account always acts for that.
  bool tls = false;
  std::string tls_ca_path;
  bool insecure = false;
  CancelCheck cancelled;  // Ends each call that has no check of its own.

  bool uses_tls() const { return tls || !tls_ca_path.empty(); }
};

}  // namespace barkprint::inline remote
