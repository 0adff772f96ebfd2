#include "server/catalog.h"

#include <google/protobuf/util/time_util.h>

#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>

namespace barkprint {

using google::protobuf::util::TimeUtil;

namespace {

uint64_t StampOf(const v1::Track& track) {
  return std::strtoull(track.audio_sha256().substr(0, 16).c_str(), nullptr, 16);
}

int64_t TicksOf(const v1::Track& track) {
  return std::llround(track.duration_seconds() * kTicksPerSecond);
}

}  // namespace

Catalog::Catalog(Database& database, const std::filesystem::path& index_path, Metrics& metrics,
                 const CancelCheck& cancelled)
    : database_(database), metrics_(metrics), tracks_(database), index_(tracks_) {
  std::vector<TrackSummary> searchable;
  tracks_.Scan("", "", [&](const StoredTrack& stored) {
    if (stored.track.searchable())
      searchable.push_back({stored.key, TicksOf(stored.track), StampOf(stored.track)});
    Count(stored.track, 1);
    return true;
  });
  std::ranges::sort(searchable, {}, &TrackSummary::key);
  std::optional<SavedIndex> saved = LoadIndex(index_path);
  if (!saved && std::filesystem::exists(index_path))
    spdlog::warn("the index file is damaged or outdated: rebuilding it");
  index_.Restore(searchable, std::move(saved), cancelled);
  keeper_.emplace(index_, index_path, metrics_);
}

void Catalog::Count(const v1::Track& track, int change) {
  track_count_ += change;
  ticks_ += change * TicksOf(track);
  metrics_.SetCatalog(track_count_, TicksToSeconds(ticks_));
}

v1::IngestResponse Catalog::Put(v1::Track track, PieceSpan pieces) {
  v1::IngestResponse response;
  const std::lock_guard lock(change_mutex_);
  const std::optional<StoredTrack> old = tracks_.Find(track.id());
  if (old && old->track.audio_sha256() == track.audio_sha256()) {
    response.set_status(v1::IngestResponse::STATUS_DUPLICATE);
    *response.mutable_track() = old->track;
    return response;
  }
  *track.mutable_update_time() = TimeUtil::GetCurrentTime();
  *track.mutable_create_time() = old ? old->track.create_time() : track.update_time();
  Batch batch;
  if (old) TrackStore::Remove(*old, batch);
  const TrackKey key = tracks_.Add(track, pieces, batch);
  database_.Write(batch);

  if (track.searchable()) index_.Add(key, pieces, StampOf(track));
  if (old) {
    index_.Remove(old->key);
    Count(old->track, -1);
  }
  Count(track, 1);
  response.set_status(old ? v1::IngestResponse::STATUS_REPLACED : v1::IngestResponse::STATUS_ADDED);
  *response.mutable_track() = std::move(track);
  return response;
}

StoredTrack Catalog::Get(const std::string& id) const {
  if (id.empty()) throw InvalidInput("the track's id is missing");
  std::optional<StoredTrack> stored = tracks_.Find(id);
  if (!stored) throw Error(ErrorCode::kNotFound, "no track has the id " + id);
  return std::move(*stored);
}

v1::Track Catalog::Update(const std::string& id, const std::function<void(v1::Track&)>& edit) {
  const std::lock_guard lock(change_mutex_);
  StoredTrack stored = Get(id);
  edit(stored.track);
  *stored.track.mutable_update_time() = TimeUtil::GetCurrentTime();
  Batch batch;
  TrackStore::Update(stored, batch);
  database_.Write(batch);
  return std::move(stored.track);
}

void Catalog::Delete(const std::string& id) {
  const std::lock_guard lock(change_mutex_);
  const StoredTrack stored = Get(id);
  Batch batch;
  TrackStore::Remove(stored, batch);
  database_.Write(batch);
  index_.Remove(stored.key);
  Count(stored.track, -1);
}

v1::ServerInfo Catalog::info() const {
  v1::ServerInfo info;
  info.set_version(BARKPRINT_VERSION);
  info.set_fingerprint_version(kFingerprintVersion);
  info.set_tracks(track_count_);
  info.set_catalog_seconds(TicksToSeconds(ticks_));
  return info;
}

}  // namespace barkprint
