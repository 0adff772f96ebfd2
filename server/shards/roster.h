#pragma once

#include <chrono>
#include <map>
#include <string>
#include <vector>

#include "barkprint/internal/shard.pb.h"
#include "barkprint/v1/admin.pb.h"
#include "core/base/shard_set.h"

namespace barkprint::inline shards {

using SteadyTime = std::chrono::steady_clock::time_point;

// Where a request goes: to any one node that serves `range`, or to `node` if that is set.
struct Address {
  ShardSet range;
  std::string node;
};

// What the nodes have announced. It only says where to ask: NATS knows who is there.
class Roster {
 public:
  // One that wants no shards has left.
  void Hear(const internal::Holder& holder, SteadyTime now);
  // NATS has nobody at this address.
  void Forget(const Address& address);

  // Each of `shards` once, with where to ask for it. Those that nobody serves are left out.
  std::vector<std::pair<ShardSet, Address>> Divide(ShardSet shards, SteadyTime now) const;
  ShardSet Missing(ShardSet shards, SteadyTime now) const;
  // The nodes that serve all of `shards`, and have not fallen silent.
  std::vector<std::string> HoldersOf(ShardSet shards, SteadyTime now) const;
  std::vector<std::string> Silent(SteadyTime now) const;
  // Those that follow the log, with the shards that they serve and mean to keep.
  std::map<std::string, ShardSet> Keepers(SteadyTime now) const;

  // Without the numbers of tracks.
  v1::ListShardsResponse List(SteadyTime now) const;

 private:
  struct Entry {
    internal::Holder holder;
    SteadyTime heard_at;

    ShardSet served() const { return {holder.served()}; }
  };

  std::map<std::string, Entry> entries_;  // By node.
};

}  // namespace barkprint::inline shards
