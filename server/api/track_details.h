#pragma once

#include "barkprint/v1/barkprint.pb.h"
#include "core/fingerprint/bpf.h"
#include "core/store/track_store.h"
#include "server/rpc/call_limits.h"

// The details of a track that callers may set.

namespace barkprint::inline api {

// Throws kInvalidInput for a bad id, type or rhythm, and kLimitExceeded for too much text.
void CheckDetails(const v1::Track& track, const Limits& limits, bool is_stored = true);

// The track to store, under its stored id: what the caller gave, then the audio's tags, then what
// the id had with its earlier audio, then the defaults.
v1::Track NewTrack(const v1::Track& given, const AudioDetails& audio, PieceSpan pieces,
                   const TrackStore& catalog);

// Throws kInvalidInput if the mask names something that cannot be updated.
void ApplyUpdate(const v1::UpdateTrackRequest& request, v1::Track& track);

}  // namespace barkprint::inline api
