#pragma once

#include "client/worker/listener.h"

namespace barkprint::inline worker {

// Reads a file or a pipe, of audio or of a fingerprint, to its end.
void PullFile(const PullOptions& options, ByteSource& source, Listener& listener, Outbox& outbox);

// An MP4 file with its index at the end cannot be read from a pipe.
bool NeedsSeeking(ByteSource& pipe);

}  // namespace barkprint::inline worker
