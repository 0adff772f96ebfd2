#include "core/store/shard_files.h"

#include <fmt/core.h>

#include "core/base/bytes.h"
#include "core/base/mapped_file.h"
#include "core/store/records.h"

namespace barkprint::inline store {

std::string ShardFileName(int shard, int part) { return fmt::format("shards/{}.{}", shard, part); }

std::string ShardFileRecord(TrackKey track, PieceSpan pieces) {
  std::string record;
  PutVarint(track, record);
  PutSized(EncodeBlock(pieces), record);
  return record;
}

ShardSet ShardsInFiles(const std::filesystem::path& data) {
  ShardSet shards;
  for (int shard = 0; shard < kShards; ++shard) {
    if (std::filesystem::exists(data / ShardFileName(shard, 0)))
      shards = shards | ShardSet::Only(shard);
  }
  return shards;
}

void ReadShardFiles(const std::filesystem::path& data, int shard,
                    const std::function<void(TrackKey, PieceSpan)>& take) {
  for (int part = 0; std::filesystem::exists(data / ShardFileName(shard, part)); ++part) {
    const std::filesystem::path path = data / ShardFileName(shard, part);
    if (std::filesystem::is_empty(path)) continue;
    const MappedFile file(path);

    for (ByteReader reader(file.bytes()); !reader.empty();) {
      const auto track = static_cast<TrackKey>(reader.Varint());
      take(track, DecodeBlock(reader.Sized()));
    }
  }
}

void RemoveShardFiles(const std::filesystem::path& data, int shard) {
  for (int part = 0; std::filesystem::remove(data / ShardFileName(shard, part)); ++part) {
  }
}

}  // namespace barkprint::inline store
