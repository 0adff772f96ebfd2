#pragma once

#include "barkprint/v1/accounts.pb.h"
#include "client/output/row.h"

namespace barkprint::inline results {

Row AccountRow(const v1::Account& account, const TimeZone& zone);
// `with_secret` for one that has just been made.
Row TokenRow(const v1::Token& token, const TimeZone& zone, bool with_secret = false);
Row AuditRow(const v1::AuditEntry& entry, const Zones& zones);

}  // namespace barkprint::inline results
