#include "core/store/track_store.h"

#include <algorithm>
#include <cmath>

#include "core/base/bytes.h"
#include "core/base/text.h"
#include "core/store/keys.h"
#include "core/store/records.h"
#include "proto/play_tracks.h"
#include "proto/track_types.h"

namespace barkprint::inline store {
namespace {

constexpr int kKeyBytes = 4;
constexpr char kMember = 'R';
constexpr const char* kLastKeyKey = "mlast_track_key";

std::string Encoded(TrackKey key) {
  std::string bytes;
  PutBigEndian(key, kKeyBytes, bytes);
  return bytes;
}

TrackKey Decoded(std::string_view bytes) { return ByteReader(bytes).BigEndian(kKeyBytes); }

std::string IdKey(const std::string& id) { return "i" + id; }
std::string DetailsKey(TrackKey key) { return "t" + Encoded(key); }

std::string BlockKey(TrackKey key, int64_t block) {
  std::string bytes = "f" + Encoded(key);
  PutBigEndian(block, kKeyBytes, bytes);
  return bytes;
}

std::string MemberKey(const v1::Track& track) {
  return NamePrefix(kMember, track.recording()) + track.id();
}

}  // namespace

std::optional<StoredTrack> TrackStore::Find(const std::string& id) const {
  // A replacement may come between the two reads. The id then leads to a newer key.
  std::optional<std::string> tried;
  for (auto key = database_.Get(IdKey(id)); key && key != tried; key = database_.Get(IdKey(id))) {
    if (auto track = Find(Decoded(*key))) return StoredTrack{Decoded(*key), std::move(*track)};
    tried = key;
  }
  return std::nullopt;
}

std::optional<v1::Track> TrackStore::Find(TrackKey key) const {
  const std::optional<std::string> bytes = database_.Get(DetailsKey(key));
  if (!bytes) return std::nullopt;
  return DecodeMessage<v1::Track>(*bytes);
}

std::optional<StoredTrack> TrackStore::FindTyped(const std::string& id,
                                                 const std::string& account) const {
  if (id.find(kBeforeAccount) != std::string::npos) return std::nullopt;
  std::optional<StoredTrack> found = Find(StoredId(id, account));
  const auto accent = std::ranges::find_if(id, [](char byte) { return (byte & 0x80) != 0; });
  if (found || accent == id.end() || !account.empty()) return found;
  // Both forms start with the same plain letters.
  database_.Scan(KeyRange::WithPrefix(IdKey({id.begin(), accent})),
                 [&](std::string_view id_key, std::string_view /*key*/) {
                   if (Normalized(id_key.substr(1)) == id)
                     found = Find(std::string(id_key.substr(1)));
                   return !found;
                 });
  return found;
}

std::optional<StoredTrack> TrackStore::FindNamed(const std::string& id, const std::string& account,
                                                 bool or_digits) const {
  constexpr size_t kFewestDigits = 8;
  std::optional<StoredTrack> found = FindTyped(id, account);
  if (!found && account.empty()) {
    Scan(id + kBeforeAccount, "", [&](const StoredTrack& stored) {
      if (found) throw InvalidInput("several accounts have the id " + id + ": give --account");
      return (found = stored).has_value();
    });
  }
  if (found || !or_digits || id.size() < kFewestDigits) return found;
  const auto take = [&](const StoredTrack& stored) {
    if (found) throw InvalidInput("the ids of several tracks start with " + id);
    if (PlainId(stored.track.id()) == stored.track.audio_sha256()) found = stored;
    return found.has_value();
  };
  Scan(id, "", take, account);
  return found;
}

void TrackStore::Scan(const std::string& id_prefix, const std::string& first_id,
                      const Visitor& visit, const std::string& account) const {
  KeyRange range = KeyRange::WithPrefix(IdKey(id_prefix));
  range.first = std::max(range.first, IdKey(first_id));
  database_.Scan(range, [&](std::string_view id_key, std::string_view key) {
    if (!MaySee(account, id_key)) return true;
    if (auto track = Find(Decoded(key))) return visit({Decoded(key), std::move(*track)});
    const std::optional<StoredTrack> replaced = Find(std::string(id_key.substr(1)));
    return !replaced || visit(*replaced);
  });
}

void TrackStore::ScanByKey(const std::function<void(const StoredTrack&)>& visit) const {
  database_.Scan(KeyRange::WithPrefix("t"), [&](std::string_view key, std::string_view details) {
    visit({Decoded(key.substr(1)), DecodeMessage<v1::Track>(details)});
    return true;
  });
}

std::vector<std::string> TrackStore::IdsOfRecording(const std::string& recording) const {
  const std::string prefix = NamePrefix(kMember, recording);
  std::vector<std::string> ids;
  database_.Scan(KeyRange::WithPrefix(prefix),
                 [&](std::string_view key, std::string_view /*nothing*/) {
                   ids.emplace_back(key.substr(prefix.size()));
                   return true;
                 });
  return ids;
}

std::vector<StoredTrack> TrackStore::TracksOfRecording(const std::string& recording) const {
  std::vector<StoredTrack> tracks;
  for (const std::string& id : IdsOfRecording(recording)) {
    if (auto stored = Find(id)) tracks.push_back(std::move(*stored));
  }
  std::ranges::sort(tracks, WasIngestedBefore, &StoredTrack::track);
  return tracks;
}

void TrackStore::ScanRecordings(
    const std::string& first,
    const std::function<bool(const std::string&, std::vector<std::string>)>& visit) const {
  std::string recording;
  std::vector<std::string> ids;
  bool more = true;
  database_.Scan({kMember + first, KeyRange::WithPrefix({kMember}).end},
                 [&](std::string_view key, std::string_view /*nothing*/) {
                   ByteReader reader(key);
                   const std::string next = TakeName(reader);
                   if (next != recording && !ids.empty())
                     more = visit(recording, std::exchange(ids, {}));
                   recording = next;
                   ids.emplace_back(reader.rest());
                   return more;
                 });
  if (more && !ids.empty()) visit(recording, std::move(ids));
}

bool TrackStore::IsSpot(TrackKey track) const {
  return barkprint::IsSpot(Find(track).value_or(v1::Track()));
}

Fingerprint TrackStore::Read(TrackKey track, int64_t first, int64_t end) const {
  return ReadParts(track, first, end, PieceParts::kAll);
}

Fingerprint TrackStore::ReadParts(TrackKey track, int64_t first, int64_t end,
                                  PieceParts parts) const {
  first = std::max<int64_t>(first, 0);
  Fingerprint pieces;
  if (end <= first) return pieces;
  pieces.reserve(std::min<int64_t>(end - first, 1024));
  const int64_t first_block = first / kBlockSeconds;
  const int64_t end_block = (end - 1) / kBlockSeconds + 1;
  // An iterator costs more than a few lookups.
  if (end_block - first_block > 4) {
    database_.Scan({BlockKey(track, first_block), BlockKey(track, end_block)},
                   [&](std::string_view /*key*/, std::string_view block) {
                     DecodeBlock(block, first, end, pieces, parts);
                     return true;
                   });
    return pieces;
  }
  for (int64_t block = first_block; block < end_block; ++block) {
    if (const auto bytes = database_.Get(BlockKey(track, block)))
      DecodeBlock(*bytes, first, end, pieces, parts);
  }
  return pieces;
}

Fingerprint TrackStore::Read(const StoredTrack& stored) const {
  return Read(stored.key, 0, PieceCount(stored.track));
}

std::string TrackStore::ReadEncoded(TrackKey track, int64_t first, int64_t end) const {
  std::string blocks;
  database_.Scan(
      {BlockKey(track, first / kBlockSeconds), BlockKey(track, (end - 1) / kBlockSeconds + 1)},
      [&](std::string_view /*key*/, std::string_view block) {
        blocks += block;
        return true;
      });
  return blocks;
}

TrackKey TrackStore::last_key() const {
  const std::optional<std::string> last = database_.Get(kLastKeyKey);
  return last ? Decoded(*last) : 0;
}

ShardSet TrackStore::shards() const {
  const std::optional<std::string> bytes = database_.Get(kShardsKey);
  return bytes ? ShardSet{ByteReader(*bytes).BigEndian(sizeof(ShardSet))} : ShardSet::All();
}

void TrackStore::PutShards(ShardSet shards, Batch& batch) {
  std::string bytes;
  PutBigEndian(shards.bits, sizeof(ShardSet), bytes);
  batch.Put(kShardsKey, bytes);
}

void TrackStore::DropPieces(TrackKey track, Batch& batch) const {
  database_.Scan(KeyRange::WithPrefix("f" + Encoded(track)),
                 [&](std::string_view key, std::string_view /*block*/) {
                   batch.Delete(std::string(key));
                   return true;
                 });
}

KeyRange TrackStore::PiecesAfter(TrackKey track) { return {BlockKey(track + 1, 0), "g"}; }

TrackKey TrackStore::Add(const v1::Track& track, PieceSpan pieces, Batch& batch,
                         ShardSet shards) const {
  const TrackKey key = last_key() + 1;
  batch.Put(kLastKeyKey, Encoded(key));
  batch.Put(IdKey(track.id()), Encoded(key));
  batch.Put(DetailsKey(key), track.SerializeAsString());
  if (!track.recording().empty()) batch.Put(MemberKey(track), "");
  if (shards.HasTrack(key)) PutPieces(key, pieces, batch);
  return key;
}

void TrackStore::PutPieces(TrackKey key, PieceSpan pieces, Batch& batch) {
  while (!pieces.empty()) {
    const int64_t block = pieces.front().number / kBlockSeconds;
    const auto end =
        std::ranges::lower_bound(pieces, (block + 1) * kBlockSeconds, {}, &Piece::number);
    batch.Put(BlockKey(key, block), EncodeStoredBlock({pieces.begin(), end}));
    pieces = {end, pieces.end()};
  }
}

void TrackStore::Update(const StoredTrack& stored, Batch& batch) {
  batch.Put(DetailsKey(stored.key), stored.track.SerializeAsString());
}

void TrackStore::MoveTo(const std::string& recording, StoredTrack& stored, Batch& batch) {
  if (!stored.track.recording().empty()) batch.Delete(MemberKey(stored.track));
  stored.track.set_recording(recording);
  batch.Put(MemberKey(stored.track), "");
  Update(stored, batch);
}

void TrackStore::Remove(const StoredTrack& stored, Batch& batch) {
  if (!stored.track.recording().empty()) batch.Delete(MemberKey(stored.track));
  batch.Delete(IdKey(stored.track.id()));
  batch.Delete(DetailsKey(stored.key));
  for (int64_t block = 0; block * kBlockSeconds < PieceCount(stored.track); ++block) {
    batch.Delete(BlockKey(stored.key, block));
  }
}

}  // namespace barkprint::inline store
