#pragma once

#include "client/worker/outbox.h"
#include "client/worker/pull_options.h"

namespace barkprint::inline worker {

// Fingerprints a source into the outbox until it ends or is cancelled. A live URL never ends: it is
// reconnected, with backoff, forever. Throws Error if a file cannot be read.
void Pull(const PullOptions& options, Outbox& outbox);

}  // namespace barkprint::inline worker
