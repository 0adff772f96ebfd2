#pragma once

#include <memory>

#include "core/search/shard_search.h"

namespace barkprint::inline search {

// The catalog beyond a node's own range. As a source it reads every recording, wherever it is held.
// Any thread may call any method. Those that ask other nodes throw MissingShards.
class OtherShards : public FingerprintSource {
 public:
  virtual ShardSet own_shards() const = 0;

  // Throws unless every shard has a holder.
  virtual void RequireAll() const = 0;

  // As those of SearchIndex, for the whole catalog.
  virtual int64_t TicksOf(TrackKey track) const = 0;
  virtual int64_t total_ticks() const = 0;
  virtual bool all_have_peaks() const = 0;

  // In all other shards, or for Reach::kNear in this node's copies of their spots and of what has
  // aired lately. The references must outlive the search.
  virtual std::unique_ptr<ShardSearch> Search(const WindowRequest& request,
                                              SearchStats& stats) const = 0;
  // Whether those copies hold every spot. The first call starts to fetch them.
  virtual bool HasSpotsNear() const = 0;
  virtual void NoteAired(TrackKey track) const = 0;
};

// No node answers for some shards. It must never pass for "no match".
class MissingShards : public Error {
 public:
  MissingShards(ShardSet shards, const std::string& cause)
      : Error(ErrorCode::kUnavailable,
              "shards " + shards.Text() + " of the catalog are missing: " + cause) {}
};

// The catalog as a search sees it. It is cheap to copy, and what it refers to must outlive it.
class WholeIndex {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor): an index without others is the whole.
  WholeIndex(const SearchIndex& own, const OtherShards* others = nullptr)
      : own_(&own), others_(others) {}

  const FingerprintSource& source() const { return others_ != nullptr ? *others_ : own_->source(); }
  int64_t TicksOf(TrackKey key) const {
    return others_ != nullptr ? others_->TicksOf(key) : own_->TicksOf(key);
  }
  int64_t total_ticks() const {
    return others_ != nullptr ? others_->total_ticks() : own_->total_ticks();
  }
  bool all_have_peaks() const {
    return others_ != nullptr ? others_->all_have_peaks() : own_->all_have_peaks();
  }

  Shard own() const {
    return {*own_, others_ != nullptr ? others_->own_shards() : ShardSet::All(), total_ticks()};
  }
  void RequireAll() const {
    if (others_ != nullptr) others_->RequireAll();
  }
  const OtherShards* others() const { return others_; }  // May be null.

 private:
  const SearchIndex* own_;
  const OtherShards* others_;
};

}  // namespace barkprint::inline search
