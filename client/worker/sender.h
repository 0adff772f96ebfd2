#pragma once

#include <functional>
#include <string>

#include "client/remote/connection.h"
#include "client/worker/outbox.h"
#include "core/base/logger.h"

namespace barkprint::inline worker {

struct SenderOptions {
  std::string station;
  std::string leased_id;  // Of a station that the server manages.
  Logger tell;
  v1::SearchOptions search;
  std::function<void(const v1::Segment&)> on_started;
  std::function<void(const v1::Segment&)> on_ended;  // Once for each revision.
};

// Carries one station's outbox to the server until it is closed and all is logged, calling again
// for as long as the server is away. Throws Error if the server refuses, or if it is still away
// some seconds after the outbox was closed.
void SendOutbox(const Connection& connection, Outbox& outbox, const SenderOptions& options);

}  // namespace barkprint::inline worker
