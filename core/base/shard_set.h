#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

namespace barkprint {

inline constexpr int kShards = 64;

// The shard of the track with this key. Stored data depends on it. Successive keys spread evenly.
inline int ShardOf(uint32_t key) { return static_cast<int>(key * 0x9E3779B9U >> 26); }

// Some of the catalog's shards.
struct ShardSet {
  static ShardSet All() { return {~uint64_t{0}}; }
  static ShardSet Only(int shard) { return {uint64_t{1} << shard}; }
  // From text as in "0-31" or "0-15,48". Throws kInvalidInput.
  static ShardSet Parse(std::string_view text);
  std::string Text() const;

  bool empty() const { return bits == 0; }
  int size() const { return std::popcount(bits); }
  double share() const { return static_cast<double>(size()) / kShards; }
  bool Has(int shard) const { return (bits >> shard & 1) != 0; }
  bool HasTrack(uint32_t key) const { return Has(ShardOf(key)); }
  bool Covers(ShardSet other) const { return (other - *this).empty(); }

  ShardSet operator|(ShardSet other) const { return {bits | other.bits}; }
  ShardSet operator&(ShardSet other) const { return {bits & other.bits}; }
  ShardSet operator-(ShardSet other) const { return {bits & ~other.bits}; }
  bool operator==(const ShardSet&) const = default;

  uint64_t bits = 0;
};

}  // namespace barkprint
