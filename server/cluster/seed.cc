#include "server/cluster/seed.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "core/base/sha256.h"
#include "core/base/text.h"
#include "core/store/account_store.h"
#include "core/store/air_store.h"
#include "core/store/audit_store.h"
#include "core/store/play_store.h"
#include "core/store/records.h"
#include "core/store/replica_store.h"
#include "core/store/shard_files.h"
#include "core/store/station_store.h"
#include "core/store/track_store.h"
#include "server/log/play_log.h"

namespace barkprint::inline cluster {
namespace {

constexpr int kSegmentsPerChange = 50;

using Submit = std::function<void(internal::Change)>;

std::unique_ptr<Database> OpenSource(const std::filesystem::path& directory) {
  try {
    return std::make_unique<Database>(directory, DatabaseOptions{.read_only = true});
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kDataLoss) throw;
    auto source =
        std::make_unique<Database>(directory, DatabaseOptions{.read_only = true, .salvage = true});
    spdlog::warn("{}: the writes that follow the damage are left out", Printable(error.what()));
    return source;
  }
}

// By its content, since paths repeat on other machines and RocksDB's identity does in copies.
std::string IdentityOf(const Database& source, const CancelCheck& cancelled) {
  Sha256 hash;
  source.Scan({"", "\xFF"}, [&](std::string_view key, std::string_view value) {
    ThrowIfCancelled(cancelled);
    hash.Add(key);
    hash.Add(value);
    return true;
  });
  return hash.Hex();
}

void SeedTracks(const std::filesystem::path& directory, const Database& source,
                const Submit& submit) {
  const TrackStore tracks(source);
  const auto put = [&](const v1::Track& track, PieceSpan pieces) {
    internal::Change change;
    *change.mutable_put_track()->mutable_track() = track;
    change.mutable_put_track()->set_pieces(EncodeBlock(pieces));
    submit(std::move(change));
  };
  const ShardSet held = tracks.shards();
  tracks.Scan("", "", [&](const StoredTrack& stored) {
    if (held.HasTrack(stored.key)) put(stored.track, tracks.Read(stored));
    return true;
  });
  for (int shard = 0; shard < kShards; ++shard) {
    ReadShardFiles(directory, shard, [&](TrackKey key, PieceSpan pieces) {
      if (const std::optional<v1::Track> track = tracks.Find(key)) put(*track, pieces);
    });
  }
}

void SeedPlays(const Database& source, const Submit& submit) {
  const PlayStore plays(source);
  plays.ScanStations("", [&](const std::string& station, const StationLog& /*log*/) {
    internal::Change change;
    plays.ScanByEnd(station, [&](v1::Segment segment) {
      *change.mutable_copy_segments()->add_segments() = std::move(segment);
      if (change.copy_segments().segments_size() == kSegmentsPerChange)
        submit(std::exchange(change, {}));
    });
    if (change.has_copy_segments()) submit(std::move(change));
    return true;
  });
  CorrectionStore(source).Scan([&](const std::string& segment_id, v1::Correction correction) {
    internal::Change change;
    change.mutable_copy_correction()->set_segment_id(segment_id);
    *change.mutable_copy_correction()->mutable_correction() = std::move(correction);
    submit(std::move(change));
  });
  plays.ScanSources([&](const std::string& station, const std::string& source_id, Micros start) {
    internal::Change change;
    change.mutable_place_source()->set_station(station);
    change.mutable_place_source()->set_source_id(source_id);
    change.mutable_place_source()->set_start(start);
    submit(std::move(change));
  });
}

void SeedAccounts(const Database& source, const Submit& submit) {
  const auto copy = [&](auto part, const auto& record) {
    internal::Change change;
    *(change.*part)() = record;
    submit(std::move(change));
  };
  for (auto [name, account] : AccountStore(source).Accounts()) {
    account.clear_removing();  // Its tracks would be refused.
    copy(&internal::Change::mutable_put_account, account);
  }
  for (const auto& [name, token] : AccountStore(source).Tokens())
    copy(&internal::Change::mutable_put_token, token);
  AuditStore(source).Scan({}, [&](const std::string& /*position*/, const v1::AuditEntry& entry) {
    copy(&internal::Change::mutable_copy_audit, entry);
    return true;
  });
}

void SeedAll(const std::filesystem::path& directory, Database& source, const Submit& submit) {
  SeedAccounts(source, submit);
  SeedTracks(directory, source, submit);
  SeedPlays(source, submit);
  for (const auto& [id, name] : StationStore(source).Names()) {
    internal::Change change;
    change.mutable_copy_name()->set_id(id);
    *change.mutable_copy_name()->mutable_name() = name;
    submit(std::move(change));
  }
  for (const auto& [id, station] : StationStore(source).List()) {
    internal::Change change;
    change.mutable_put_station()->set_id(id);
    *change.mutable_put_station()->mutable_settings() = station.settings();
    submit(std::move(change));
  }
  AirStore(source).Scan([&](const std::string& station, const AirBlock& block, Micros added) {
    internal::Change change = KeepAirChange(station, block);
    change.set_time(added);
    submit(std::move(change));
  });
  ReplicaStore(source).ScanHeld([&](const std::string& /*id*/, internal::Change change) {
    submit(std::move(change));
    return true;
  });
}

}  // namespace

void SetSeedRule(Journal& journal) {
  static Mutex mutex;
  journal.SetRule(internal::Change::kSeeded, mutex,
                  [](const internal::Change& change, Batch& batch) {
                    batch.Put(kSeededKey + change.seeded(), "");
                    return Journal::Effect();
                  });
}

void SeedFrom(const std::filesystem::path& directory, Database& database, Journal& journal,
              const CancelCheck& cancelled) {
  if (database.Get(kSeededKey)) return;
  const std::unique_ptr<Database> source = OpenSource(directory);
  const ShardSet lacking =
      ShardSet::All() - TrackStore(*source).shards() - ShardsInFiles(directory);
  if (!lacking.empty()) {
    const std::string problem =
        fmt::format("{} lacks the tracks of shards {}", directory.string(), lacking.Text());
    if (!ReplicaStore(database).FindPosition())
      throw Error(ErrorCode::kFailedPrecondition, problem + ": seed from a restored backup");
    spdlog::warn("{}: seed another node from a directory that has them", Printable(problem));
  }
  internal::Change done;
  done.set_seeded(IdentityOf(*source, cancelled));
  if (database.Get(kSeededKey + done.seeded())) {
    spdlog::info("{} has been copied in before", directory.string());
  } else {
    spdlog::info("seeding from {}", directory.string());
    int64_t changes = 0;
    SeedAll(directory, *source, [&](internal::Change change) {
      ThrowIfCancelled(cancelled);
      journal.Submit(std::move(change));
      if (++changes % 10000 == 0) spdlog::info("seeded {} changes", changes);
    });
    journal.Submit(std::move(done));
  }
  Batch batch;
  batch.Put(kSeededKey, "");
  database.Write(batch);
}

}  // namespace barkprint::inline cluster
