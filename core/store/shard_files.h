#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "core/base/shard_set.h"
#include "core/fingerprint/source.h"

namespace barkprint::inline store {

// A backup holds the fingerprints that its node did not, in files of the folder "shards". Each is
// named SHARD.PART, and a later part's record of a track replaces an earlier one's.

std::string ShardFileName(int shard, int part);
std::string ShardFileRecord(TrackKey track, PieceSpan pieces);

// The shards that have files in this data directory.
ShardSet ShardsInFiles(const std::filesystem::path& data);
// Throws kDataLoss for a damaged file.
void ReadShardFiles(const std::filesystem::path& data, int shard,
                    const std::function<void(TrackKey, PieceSpan)>& take);
void RemoveShardFiles(const std::filesystem::path& data, int shard);

}  // namespace barkprint::inline store
