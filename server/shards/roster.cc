#include "server/shards/roster.h"

#include <algorithm>
#include <tuple>

namespace barkprint::inline shards {
namespace {

constexpr std::chrono::seconds kSilentAfter{3};  // It is asked only if no other serves its shards.
constexpr std::chrono::seconds kGoneAfter{10};

}  // namespace

void Roster::Hear(const internal::Holder& holder, SteadyTime now) {
  entries_[holder.node()] = {holder, now};
  if (holder.wanted() == 0) entries_.erase(holder.node());
}

void Roster::Forget(const Address& address) {
  std::erase_if(entries_, [&](const auto& entry) {
    return address.node.empty() ? entry.second.served() == address.range
                                : entry.first == address.node;
  });
}

std::vector<std::pair<ShardSet, Address>> Roster::Divide(ShardSet shards, SteadyTime now) const {
  std::vector<const Entry*> serving;
  for (const auto& [node, entry] : entries_) {
    if (now - entry.heard_at < kGoneAfter) serving.push_back(&entry);
  }
  const auto is_silent = [&](const Entry* entry) { return now - entry->heard_at >= kSilentAfter; };
  // An index is searched whole, so one that holds nothing but what is asked for comes first.
  std::ranges::stable_sort(serving, {}, [&](const Entry* entry) {
    return std::tuple(is_silent(entry), !entry->holder.following(),
                      (entry->served() - shards).size(), -entry->served().size());
  });
  std::vector<std::pair<ShardSet, Address>> parts;
  for (const Entry* entry : serving) {
    const ShardSet part = shards & entry->served();
    if (part.empty()) continue;
    shards = shards - part;
    // NATS takes minutes to give up on a node that hangs, and sends it its share until then.
    const bool has_bad_replica = std::ranges::any_of(entries_, [&](const auto& other) {
      return other.second.served() == entry->served() && is_silent(&other.second);
    });
    parts.emplace_back(part, Address{entry->served(), has_bad_replica ? entry->holder.node() : ""});
  }
  return parts;
}

ShardSet Roster::Missing(ShardSet shards, SteadyTime now) const {
  for (const auto& [node, entry] : entries_) {
    if (now - entry.heard_at < kGoneAfter) shards = shards - entry.served();
  }
  return shards;
}

std::vector<std::string> Roster::HoldersOf(ShardSet shards, SteadyTime now) const {
  std::vector<std::string> nodes;
  for (const auto& [node, entry] : entries_) {
    if (now - entry.heard_at < kSilentAfter && entry.served().Covers(shards)) nodes.push_back(node);
  }
  return nodes;
}

std::vector<std::string> Roster::Silent(SteadyTime now) const {
  std::vector<std::string> nodes;
  for (const auto& [node, entry] : entries_) {
    if (now - entry.heard_at >= kSilentAfter) nodes.push_back(node);
  }
  return nodes;
}

std::map<std::string, ShardSet> Roster::Keepers(SteadyTime now) const {
  std::map<std::string, ShardSet> keepers;
  for (const auto& [node, entry] : entries_) {
    if (now - entry.heard_at < kSilentAfter && entry.holder.following() && !entry.served().empty())
      keepers[node] = entry.served() & ShardSet{entry.holder.wanted()};
  }
  return keepers;
}

v1::ListShardsResponse Roster::List(SteadyTime now) const {
  uint64_t last = 0;
  for (const auto& [node, entry] : entries_) last = std::max(last, entry.holder.last_known());
  std::multimap<std::tuple<int, uint64_t, std::string>, v1::ShardRange> ranges;
  const auto add = [&](ShardSet shards, v1::ShardRange::State state,
                       const internal::Holder& holder) {
    if (shards.empty()) return;
    v1::ShardRange range;
    range.set_shards(shards.Text());
    range.set_node(holder.name());
    range.set_state(state);
    if (!holder.node().empty()) range.set_behind(static_cast<int64_t>(last - holder.applied()));
    ranges.emplace(std::tuple(std::countr_zero(shards.bits), shards.bits, holder.name()), range);
  };
  for (const auto& [node, entry] : entries_) {
    if (now - entry.heard_at >= kGoneAfter) continue;
    const ShardSet wanted{entry.holder.wanted()};
    const bool in_touch = entry.holder.following() && now - entry.heard_at < kSilentAfter;
    add(entry.served() & wanted,
        in_touch ? v1::ShardRange::STATE_SERVING : v1::ShardRange::STATE_CUT_OFF, entry.holder);
    add(wanted - entry.served(), v1::ShardRange::STATE_STARTING, entry.holder);
    add(entry.served() - wanted, v1::ShardRange::STATE_LEAVING, entry.holder);
  }
  add(Missing(ShardSet::All(), now), v1::ShardRange::STATE_MISSING, {});
  v1::ListShardsResponse list;
  for (auto& [order, range] : ranges) *list.add_ranges() = std::move(range);
  return list;
}

}  // namespace barkprint::inline shards
