#include "server/seed.h"

#include <spdlog/spdlog.h>

#include "core/base/text.h"
#include "core/store/air_store.h"
#include "core/store/play_store.h"
#include "core/store/records.h"
#include "core/store/replica_store.h"
#include "core/store/track_store.h"
#include "server/play_log.h"

namespace barkprint {
namespace {

constexpr const char* kSeededKey = "mseeded";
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

void SeedTracks(const Database& source, const Submit& submit) {
  const TrackStore tracks(source);
  tracks.Scan("", "", [&](const StoredTrack& stored) {
    internal::Change change;
    *change.mutable_put_track()->mutable_track() = stored.track;
    change.mutable_put_track()->set_pieces(EncodeBlock(tracks.Read(stored)));
    submit(std::move(change));
    return true;
  });
}

void SeedPlays(const Database& source, const Submit& submit) {
  const PlayStore plays(source);
  plays.ScanStations("", [&](const std::string& station, const StationLog& /*log*/) {
    internal::Change change;
    plays.Scan({.station = station}, [&](std::string_view /*position*/, v1::Segment segment) {
      *change.mutable_copy_segments()->add_segments() = std::move(segment);
      if (change.copy_segments().segments_size() == kSegmentsPerChange)
        submit(std::exchange(change, {}));
      return true;
    });
    if (change.has_copy_segments()) submit(std::move(change));
    return true;
  });
  plays.ScanSources([&](const std::string& station, const std::string& source_id, Micros start) {
    internal::Change change;
    change.mutable_place_source()->set_station(station);
    change.mutable_place_source()->set_source_id(source_id);
    change.mutable_place_source()->set_start(start);
    submit(std::move(change));
  });
}

}  // namespace

void SeedFrom(const std::filesystem::path& directory, Database& database, Journal& journal,
              const CancelCheck& cancelled) {
  if (database.Get(kSeededKey)) return;
  const std::unique_ptr<Database> opened = OpenSource(directory);
  Database& source = *opened;
  spdlog::info("seeding from {}", directory.string());
  int64_t changes = 0;
  const Submit submit = [&](internal::Change change) {
    ThrowIfCancelled(cancelled);
    journal.Submit(std::move(change));
    if (++changes % 10000 == 0) spdlog::info("seeded {} changes", changes);
  };
  SeedTracks(source, submit);
  SeedPlays(source, submit);
  AirStore(source).Scan([&](const std::string& station, const AirBlock& block, Micros added) {
    internal::Change change = KeepAirChange(station, block);
    change.set_time(added);
    submit(std::move(change));
  });
  ReplicaStore(source).ScanHeld([&](const std::string& /*id*/, internal::Change change) {
    submit(std::move(change));
    return true;
  });
  Batch batch;
  batch.Put(kSeededKey, "");
  database.Write(batch);
}

}  // namespace barkprint
