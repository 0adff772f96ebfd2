#pragma once

#include "server/accounts/account_registry.h"
#include "server/api/monitoring_methods.h"

namespace barkprint::inline api {

// What the Accounts service works on. It must outlive its calls.
struct AccountContext {
  AccountRegistry& accounts;
  const Access& access;
  Catalog& catalog;
  MonitoringContext monitoring;
};

void AddAccountMethods(const AccountContext& context, Methods& methods);

}  // namespace barkprint::inline api
