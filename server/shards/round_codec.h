#pragma once

#include "barkprint/internal/shard.pb.h"
#include "core/search/shard_search.h"

namespace barkprint::inline shards {

// A window's search as it travels between nodes.

internal::WindowRound EncodeRound(const WindowRequest& request, int64_t whole_ticks);
// The window goes into `pieces`. The stream's memory and the account's test are left to the caller.
WindowRequest DecodeRound(const internal::WindowRound& round, Fingerprint& pieces);

internal::Found EncodeFound(const Found& found);
Found DecodeFound(const internal::Found& found);

// Goes on with the search that `round` describes, and gives what that adds.
internal::RoundResult RunRound(const internal::WindowRound& round, ShardSet shards,
                               LocalShardSearch& search, int64_t first_tick);

internal::Place EncodeHit(const Hit& hit);
Hit DecodeHit(const internal::Place& place);

}  // namespace barkprint::inline shards
