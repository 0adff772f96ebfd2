#pragma once

#include <functional>
#include <optional>
#include <string>

#include "barkprint/v1/resources.pb.h"
#include "core/fingerprint/source.h"
#include "core/store/database.h"

namespace barkprint::inline store {

struct StoredTrack {
  TrackKey key = 0;
  v1::Track track;
};

// Tracks and their fingerprints. Any thread may read. The methods that fill a batch rely on the
// caller to run one change at a time, up to and including its write.
class TrackStore final : public FingerprintSource {
 public:
  using Visitor = std::function<bool(const StoredTrack&)>;

  // `database` must outlive the store.
  explicit TrackStore(const Database& database) : database_(database) {}

  std::optional<StoredTrack> Find(const std::string& id) const;
  std::optional<v1::Track> Find(TrackKey key) const;

  // By an id as it was typed: normalized, whatever form it was stored in.
  std::optional<StoredTrack> FindTyped(const std::string& id) const;

  // Likewise, or by 8 or more digits of a hash. Throws kInvalidInput if those fit several.
  std::optional<StoredTrack> FindShortened(const std::string& id) const;

  // In the order of ids, from `first_id` on, for as long as `visit` returns true.
  void Scan(const std::string& id_prefix, const std::string& first_id, const Visitor& visit) const;

  bool IsSpot(TrackKey track) const override;
  Fingerprint Read(TrackKey track, int64_t first, int64_t end) const override;
  Fingerprint ReadParts(TrackKey track, int64_t first, int64_t end,
                        PieceParts parts) const override;
  Fingerprint Read(const StoredTrack& stored) const;

  // Returns the track's new key. To replace a track, Remove it earlier in the same batch.
  TrackKey Add(const v1::Track& track, PieceSpan pieces, Batch& batch) const;
  // Writes over the same pieces that the track has.
  static void PutPieces(TrackKey key, PieceSpan pieces, Batch& batch);
  static void Update(const StoredTrack& stored, Batch& batch);
  static void Remove(const StoredTrack& stored, Batch& batch);

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
