#include "server/shards/take_up.h"

#include <spdlog/spdlog.h>

#include "core/base/text.h"
#include "core/base/waiting.h"
#include "core/compare/peak_run.h"
#include "core/fingerprint/carriers.h"
#include "core/store/records.h"
#include "core/store/shard_files.h"
#include "server/cluster/log_stream.h"
#include "server/shards/fetched_pieces.h"
#include "server/shards/record_copy.h"

namespace barkprint::inline shards {

namespace {

// A node that has what it needs starts without NATS too.
Roster RosterOrNobody(Switchboard& board) {
  try {
    return board.Survey();
  } catch (const Error&) {
    return {};
  }
}

void NoteStrays(Database& database, bool may_have) {
  Batch batch;
  may_have ? batch.Put(kStraysKey, "") : batch.Delete(kStraysKey);
  database.Write(batch);
}

}  // namespace

ShardSet KeptByOthers(const Roster& roster, const std::string& node) {
  ShardSet kept;
  for (const auto& [keeper, shards] : roster.Keepers(std::chrono::steady_clock::now())) {
    if (keeper != node) kept = kept | shards;
  }
  return kept;
}

void DropStrayPieces(Database& database, const CancelCheck& cancelled) {
  const TrackStore tracks(database);
  if (!database.Get(kStraysKey)) return;
  const ShardSet held = tracks.shards();
  bool any = false;
  for (TrackKey key = tracks.last_key(); key > 0; --key) {
    if (held.HasTrack(key)) continue;
    ThrowIfCancelled(cancelled);
    Batch batch;
    tracks.DropPieces(key, batch);
    any = any || !batch.empty();
    database.Write(batch, Database::Durability::kBuffered);
  }
  if (any) database.Compact(TrackStore::PiecesAfter(0));
  NoteStrays(database, false);
}

// Tries again while other nodes or NATS are away.
template <typename Step>
void TakeUp::Persist(const Step& step) const {
  for (std::string last_problem;; Sleep(std::chrono::milliseconds(500), cancelled)) {
    ThrowIfCancelled(cancelled);
    try {
      return step();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      if (std::exchange(last_problem, error.what()) != error.what())
        spdlog::warn("waiting: {}", Printable(error.what()));
    }
  }
}

bool TakeUp::Run() const {
  const std::optional<internal::Position> position = ReplicaStore(database).FindPosition();
  const TrackStore tracks(database);
  if (!position) Hold({});
  if (!position || position->copying() || IsBehindTheTrim(*position)) {
    return !CopyRecords(/*is_new=*/tracks.shards().empty()) && !position;
  }
  if (database.Get(kUncheckedKey) && Copy(tracks.shards())) {
    Batch batch;
    batch.Delete(kUncheckedKey);
    database.Write(batch);
  }
  const ShardSet in_files = ShardsInFiles(data);
  ShardSet unneeded;
  if (!wanted.Covers(tracks.shards() | in_files))
    unneeded = KeptByOthers(RosterOrNobody(board), board.journal().node()) - wanted;
  ImportFiles(unneeded);
  if (!tracks.shards().Covers(wanted)) Copy(wanted - tracks.shards());
  if (const ShardSet dropped = tracks.shards() & unneeded; !dropped.empty()) {
    spdlog::info("dropping shards {}, which other nodes hold", dropped.Text());
    NoteStrays(database, true);
    Hold(tracks.shards() - dropped);
  }
  return true;
}

// If it is, and no node is there to copy, the journal says so.
bool TakeUp::IsBehindTheTrim(const internal::Position& position) const {
  try {
    const std::shared_ptr<Nats> nats = board.AwaitConnection();
    const std::optional<StreamState> log = nats ? nats->FindStream(kLogStream) : std::nullopt;
    return log && log->description == position.log_id() && log->first > position.sequence() + 1 &&
           ShardsInFiles(data).empty() &&
           !board.Survey().Keepers(std::chrono::steady_clock::now()).empty();
  } catch (const Error&) {
    return false;
  }
}

// Copying is quicker than reading the whole log, and works after the log has been trimmed. A node
// that is not new keeps its fingerprints, which may be the only ones. Returns false if a new node
// is to read the log instead.
bool TakeUp::CopyRecords(bool is_new) const {
  bool copied = false;
  Persist([&] {
    const Roster roster = board.Survey();
    const SteadyTime now = std::chrono::steady_clock::now();
    const std::map<std::string, ShardSet> keepers = roster.Keepers(now);
    if (is_new && (keepers.empty() || !roster.Missing(wanted, now).empty())) {
      if (ReplicaStore(database).FindPosition()) ClearRecords(database);
      Batch batch;
      ReplicaStore::DeletePosition(batch);
      TrackStore::PutShards(wanted, batch);
      return database.Write(batch);
    }
    if (keepers.empty()) throw Unavailable("no node is there to copy the records of");
    spdlog::info("copying the records of another node");
    CopyRecordsOf(keepers.begin()->first, database, board, metrics, cancelled);
    copied = true;
  });
  return copied;
}

void TakeUp::ImportFiles(ShardSet unneeded) const {
  const TrackStore tracks(database);
  const ShardSet imported = ShardsInFiles(data) - unneeded - tracks.shards();
  for (int shard = 0; shard < kShards; ++shard) {
    if (imported.Has(shard)) {
      ReadShardFiles(data, shard, [&](TrackKey key, PieceSpan pieces) {
        ThrowIfCancelled(cancelled);
        Batch batch;
        if (tracks.Find(key)) TrackStore::PutPieces(key, pieces, batch);
        database.Write(batch, Database::Durability::kBuffered);
      });
      Hold(tracks.shards() | ShardSet::Only(shard));
    }
    RemoveShardFiles(data, shard);
  }
}

// The tracks are those at this node's position. What has changed since is in the log.
bool TakeUp::Copy(ShardSet shards) const {
  if (shards.empty()) return true;
  spdlog::info("copying shards {}", shards.Text());
  const bool had_strays = database.Get(kStraysKey).has_value();
  NoteStrays(database, true);  // Should it stop, and start with another range.
  const TrackStore tracks(database);
  bool whole = true;
  for (TrackKey key = 1, last = tracks.last_key(); key <= last; ++key) {
    if (!shards.HasTrack(key)) continue;
    if (const std::optional<v1::Track> track = tracks.Find(key)) {
      Persist([&] { whole = CopyTrack({key, *track}, shards) && whole; });
    } else {
      Batch batch;
      tracks.DropPieces(key, batch);
      database.Write(batch, Database::Durability::kBuffered);
    }
  }
  Hold(tracks.shards() | shards);
  NoteStrays(database, had_strays);
  return whole;
}

bool TakeUp::CopyTrack(const StoredTrack& stored, ShardSet shards) const {
  Fingerprint pieces = TrackStore(database).Read(stored);
  if (!pieces.empty() && pieces.back().end_tick() == TicksOf(stored.track) &&
      HasPeaks(pieces) == stored.track.has_peaks() &&
      HasCarriers(pieces) == stored.track.has_carriers())
    return true;  // It is here from earlier.
  const ShardSet shard = ShardSet::Only(ShardOf(stored.key));
  // To wait for another holder would keep all the range's other tracks from being found.
  if (TrackStore(database).shards().Covers(shard) &&
      !KeptByOthers(board.Survey(), board.journal().node()).Covers(shard)) {
    spdlog::error(
        "no running node has the fingerprint of the track {}, and the log has let it go: delete "
        "the track and ingest it again, or restart this node beside another that holds shard {}",
        Printable(stored.track.id()), shard.Text());
    return false;
  }

  board.Divide(shards);  // To name all that is missing.
  pieces.clear();
  internal::ShardRequest request;
  internal::ReadPieces& read = *request.mutable_read();
  read.set_track(stored.key);
  read.set_audio_sha256(stored.track.audio_sha256());
  for (; read.first() < PieceCount(stored.track); read.set_first(read.end())) {
    read.set_end(read.first() + kFetchedSeconds);
    DecodeBlock(Asking(board, metrics, shard, request).Wait(cancelled).front().data(), read.first(),
                read.end(), pieces);
  }
  Batch batch;
  TrackStore::PutPieces(stored.key, pieces, batch);
  database.Write(batch, Database::Durability::kBuffered);
  return true;
}

void TakeUp::Hold(ShardSet shards) const {
  Batch batch;
  TrackStore::PutShards(shards, batch);
  database.Write(batch);
}

}  // namespace barkprint::inline shards
