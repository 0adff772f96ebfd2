#include "server/play_log.h"

#include "core/base/error.h"

namespace barkprint {

Merged PlayLog::Record(const Observation& observation) {
  const auto in_catalog = [this](const v1::Track& track) {
    const std::optional<StoredTrack> stored = tracks_.Find(track.id());
    return stored && stored->track.audio_sha256() == track.audio_sha256();
  };
  const v1::Segment& segment = observation.segment;
  const std::lock_guard lock(change_mutex_);
  Merged merged =
      Merge(observation, store_.Overlapping(segment.station(), Neighborhood(segment)), in_catalog);
  Commit(merged.changes);
  return merged;
}

v1::Segment PlayLog::Get(const std::string& id) const {
  std::optional<v1::Segment> segment = store_.Find(id);
  if (!segment) throw Error(ErrorCode::kNotFound, "no segment has the id " + id);
  return std::move(*segment);
}

void PlayLog::Delete(const std::string& id) {
  const std::lock_guard lock(change_mutex_);
  v1::SegmentChange change;
  change.set_type(v1::SegmentChange::TYPE_RETRACTED);
  *change.mutable_segment() = Get(id);
  Commit({change});
}

void PlayLog::Commit(const std::vector<v1::SegmentChange>& changes) {
  if (changes.empty()) return;
  Batch batch;
  store_.Apply(changes, Now(), batch);
  database_.Write(batch);
  const std::lock_guard lock(watchers_mutex_);
  for (const auto& watcher : watchers_) {
    if (const auto wake = watcher.lock()) (*wake)();
  }
}

Micros PlayLog::Place(const std::string& station, const std::string& source_id) {
  const std::lock_guard lock(change_mutex_);
  if (const auto start = store_.FindSource(station, source_id)) return *start;
  const Micros start =
      std::max(Now(), store_.FindStation(station).value_or(StationLog()).logged_until);
  Batch batch;
  if (!source_id.empty()) PlayStore::PutSource(station, source_id, start, batch);
  database_.Write(batch);
  return start;
}

bool PlayLog::ExpireChanges(Micros time) {
  Batch batch;
  store_.ExpireChanges(time, batch);
  database_.Write(batch, Database::Durability::kBuffered);
  return !batch.empty();
}

std::shared_ptr<void> PlayLog::Watch(std::function<void()> wake) {
  auto watcher = std::make_shared<std::function<void()>>(std::move(wake));
  const std::lock_guard lock(watchers_mutex_);
  std::erase_if(watchers_, [](const auto& other) { return other.expired(); });
  watchers_.push_back(watcher);
  return watcher;
}

}  // namespace barkprint
