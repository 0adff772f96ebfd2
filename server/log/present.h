#pragma once

#include <google/protobuf/message.h>

#include "core/store/database.h"

namespace barkprint::inline log {

// Turns any response from what is stored into what a caller sees. Segments get their stations'
// names and zones, and tracks their plain ids. For an account, what is another's is taken out of
// plays and stations. A track of another that is left after that is a fault of its method, and
// throws kInternal.
void Present(const Database& database, const std::string& account,
             google::protobuf::Message& message);

}  // namespace barkprint::inline log
