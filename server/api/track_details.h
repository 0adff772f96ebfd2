#pragma once

#include "barkprint/v1/barkprint.pb.h"
#include "core/fingerprint/bpf.h"
#include "server/rpc/call_limits.h"

// The details of a track that callers may set.

namespace barkprint::inline api {

// Throws kInvalidInput for a bad id, type or rhythm, and kLimitExceeded for too much text.
void CheckDetails(const v1::Track& track, const Limits& limits);

// The track to store: what the caller gave, then the audio's tags, then the defaults.
v1::Track NewTrack(const v1::Track& given, const AudioDetails& audio, PieceSpan pieces);

// Throws kInvalidInput if the mask names something that cannot be updated.
void ApplyUpdate(const v1::UpdateTrackRequest& request, v1::Track& track);

}  // namespace barkprint::inline api
