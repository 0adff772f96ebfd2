#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "barkprint/v1/resources.pb.h"
#include "core/base/shard_set.h"
#include "core/fingerprint/source.h"
#include "core/store/database.h"

namespace barkprint::inline store {

struct StoredTrack {
  TrackKey key = 0;
  v1::Track track;
};

inline int64_t PieceCount(const v1::Track& track) {
  return static_cast<int64_t>(std::ceil(track.duration_seconds()));
}

inline constexpr const char* kShardsKey = "mshards";
// There may be fingerprints of other shards than those.
inline constexpr const char* kStraysKey = "mstrays";

// Tracks and their fingerprints. Any thread may read. The methods that fill a batch rely on the
// caller to run one change at a time, up to and including its write.
class TrackStore final : public FingerprintSource {
 public:
  using Visitor = std::function<bool(const StoredTrack&)>;

  // `database` must outlive the store.
  explicit TrackStore(const Database& database) : database_(database) {}

  std::optional<StoredTrack> Find(const std::string& id) const;
  std::optional<v1::Track> Find(TrackKey key) const;

  // By an id as a caller with this account typed it, whatever form its accents were stored in.
  std::optional<StoredTrack> FindTyped(const std::string& id, const std::string& account) const;
  // The same, but a caller without an account also gets an account's track, and anyone may give 8
  // or more digits of a hash. Throws kInvalidInput if several fit.
  std::optional<StoredTrack> FindNamed(const std::string& id, const std::string& account,
                                       bool or_digits = false) const;

  // In the order of ids, from `first_id` on, for as long as `visit` returns true. With an account,
  // only its tracks.
  void Scan(const std::string& id_prefix, const std::string& first_id, const Visitor& visit,
            const std::string& account = "") const;
  // All, by their keys. That is much quicker.
  void ScanByKey(const std::function<void(const StoredTrack&)>& visit) const;
  // The first ingested first.
  std::vector<StoredTrack> TracksOfRecording(const std::string& recording) const;
  std::vector<std::string> IdsOfRecording(const std::string& recording) const;  // In order.
  // Gives each recording's stored ids, from `first` on, for as long as `visit` returns true.
  void ScanRecordings(const std::string& first,
                      const std::function<bool(const std::string& recording,
                                               std::vector<std::string> ids)>& visit) const;

  bool IsSpot(TrackKey track) const override;
  Fingerprint Read(TrackKey track, int64_t first, int64_t end) const override;
  Fingerprint ReadParts(TrackKey track, int64_t first, int64_t end,
                        PieceParts parts) const override;
  Fingerprint Read(const StoredTrack& stored) const;

  // The pieces from `first` to `end` - 1 and a few around them, as DecodeBlock takes them.
  std::string ReadEncoded(TrackKey track, int64_t first, int64_t end) const;

  TrackKey last_key() const;
  // The shards whose fingerprints are here. The details of all tracks are.
  ShardSet shards() const;
  static void PutShards(ShardSet shards, Batch& batch);
  // Deletes the fingerprint of a track, if it is here, and leaves its details.
  void DropPieces(TrackKey track, Batch& batch) const;
  // Of the fingerprints of the tracks after this one.
  static KeyRange PiecesAfter(TrackKey track);

  // Returns the track's new key. To replace a track, Remove it earlier in the same batch. The
  // pieces are stored only if the key is in `shards`.
  TrackKey Add(const v1::Track& track, PieceSpan pieces, Batch& batch,
               ShardSet shards = ShardSet::All()) const;
  // Writes over the same pieces that the track has.
  static void PutPieces(TrackKey key, PieceSpan pieces, Batch& batch);
  static void Update(const StoredTrack& stored, Batch& batch);
  static void MoveTo(const std::string& recording, StoredTrack& stored, Batch& batch);
  static void Remove(const StoredTrack& stored, Batch& batch);

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
