#include "server/catalog/catalog.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <future>

#include "core/fingerprint/carriers.h"
#include "core/store/audit_store.h"
#include "core/store/records.h"
#include "proto/timestamps.h"
#include "proto/track_owner.h"
#include "proto/track_sections.h"

namespace barkprint::inline catalog {
namespace {

uint64_t StampOf(const v1::Track& track) {
  return std::strtoull(track.audio_sha256().substr(0, 16).c_str(), nullptr, 16);
}

Error NoSuchTrack(const std::string& id) {
  return id.empty() ? InvalidInput("the track's id is missing")
                    : Error(ErrorCode::kNotFound, "no track has the id " + PlainId(id));
}

void NoteSections(PieceSpan pieces, v1::Track& track) {
  track.set_has_peaks(HasPeaks(pieces));
  track.set_has_carriers(HasCarriers(pieces));
}

// Later than the track's last, even if the clocks of two nodes disagree.
google::protobuf::Timestamp UpdateTimeAfter(const v1::Track& track, Micros now) {
  return TimestampOf(std::max(now, MicrosOf(track.update_time()) + 1));
}

}  // namespace

Catalog::Catalog(Database& database, Journal& journal, const std::filesystem::path& data,
                 Metrics& metrics, const CancelCheck& cancelled)
    : database_(database),
      journal_(journal),
      metrics_(metrics),
      tracks_(database),
      accounts_(database),
      index_(tracks_),
      held_(tracks_.shards()) {
  index_.set_share(held_.share());
  const std::filesystem::path index_path = data / "index";
  for (const auto& entry : std::filesystem::directory_iterator(data)) {
    if (entry.path().extension() == ".part") std::filesystem::remove(entry);  // Left by a crash.
  }
  auto loading = std::async(std::launch::async, LoadIndex, index_path);
  std::vector<TrackSummary> searchable;
  tracks_.ScanByKey([&](const StoredTrack& stored) {
    table_.Set(stored);
    if (stored.track.searchable() && held_.HasTrack(stored.key))
      searchable.push_back(
          {stored.key, TicksOf(stored.track), StampOf(stored.track), stored.track.has_peaks()});
    titles_.Add(stored.key, stored.track.title(), WordsOf(stored.track));
    Count(stored, 1);
    if (stored.track.recording().empty()) grouper_.Queue(stored, /*after_a_while=*/false);
  });
  auto frames = std::async(std::launch::async, [&] {
    std::optional<SavedIndex> saved = loading.get();
    if (!saved && std::filesystem::exists(index_path))
      spdlog::warn("the index file is damaged or outdated: rebuilding it");
    index_.Restore(searchable, std::move(saved), cancelled);
  });
  index_.RestorePairs(searchable, data / "pairs", cancelled);
  frames.get();
  keeper_.emplace(index_, index_path, metrics_);
  for (const auto& [kind, rule] :
       {std::pair(internal::Change::kPutTrack, &Catalog::ApplyPut),
        std::pair(internal::Change::kUpdateTrack, &Catalog::ApplyUpdate),
        std::pair(internal::Change::kDeleteTrack, &Catalog::ApplyDelete),
        std::pair(internal::Change::kGroupTrack, &Catalog::ApplyGroup)}) {
    journal_.SetRule(kind, change_mutex_, std::bind_front(rule, this));
  }
}

void Catalog::Count(const StoredTrack& stored, int change) {
  census_.Count(stored, change);
  metrics_.SetCatalog(census_.CountOf(""), TicksToSeconds(census_.TicksOfAll()));
}

void Catalog::Forget(const StoredTrack& stored) {
  table_.Erase(stored.key);
  index_.Remove(stored.key);
  titles_.Remove(stored.key, stored.track.title());
  Count(stored, -1);
}

void Catalog::Release(ShardSet shards) {
  {
    const Lock lock(change_mutex_);
    Batch batch;
    TrackStore::PutShards(held_ - shards, batch);
    batch.Put(kStraysKey, "");
    database_.Write(batch);
    held_ = held_ - shards;
    index_.set_share(held_.share());
  }
  for (TrackKey key = tracks_.last_key(); key > 0; --key) {
    if (shards.HasTrack(key)) index_.Remove(key);
  }
}

v1::IngestResponse Catalog::Put(v1::Track track, PieceSpan pieces) {
  whole_.RequireAll();  // Or only the log might have the fingerprint, and the log expires.
  internal::Change change;
  *change.mutable_put_track()->mutable_track() = std::move(track);
  change.mutable_put_track()->set_pieces(EncodeBlock(pieces));
  v1::IngestResponse response = journal_.Submit(std::move(change)).ingest;
  const std::optional<StoredTrack> stored = tracks_.Find(response.track().id());
  if (!stored || stored->track.audio_sha256() != response.track().audio_sha256()) return response;
  const auto start = std::chrono::steady_clock::now();
  *response.mutable_track() = stored->track;
  try {
    if (stored->track.recording().empty())
      *response.mutable_track() = grouper_.Group(*stored, pieces);
  } catch (const MissingShards& error) {
    response.set_warning(std::string("it will be grouped later, since ") + error.what());
  }
  metrics_.CountStage("group", std::chrono::steady_clock::now() - start);
  return response;
}

Journal::Effect Catalog::ApplyPut(const internal::Change& change, Batch& batch) {
  Journal::Effect effect;
  v1::IngestResponse& response = effect.result.ingest;
  v1::Track track = change.put_track().track();
  if (!accounts_.IsOpen(track.account()))
    return {.result = {.refusal = NoSuchAccount(track.account())}};
  const std::optional<StoredTrack> old = tracks_.Find(track.id());
  Fingerprint pieces = DecodeBlock(change.put_track().pieces());
  NoteSections(pieces, track);
  const bool same_audio = old && old->track.audio_sha256() == track.audio_sha256();
  if (same_audio && track.searchable() && !old->track.searchable()) {
    // An earlier release took it for hiss. It keeps its details, and enters the indexes.
    track = old->track;
    track.set_searchable(true);
    track.clear_recording();
    NoteSections(pieces, track);
    response.set_warning("it is searchable now");
  } else if (same_audio) {
    if (!SectionsGained(old->track, track).empty())
      effect = AddSections(change, *old, pieces, batch);
    response.set_status(v1::IngestResponse::STATUS_DUPLICATE);
    if (!response.has_track()) *response.mutable_track() = old->track;
    return effect;
  }
  if (old || !track.has_create_time()) {
    *track.mutable_update_time() = UpdateTimeAfter(old ? old->track : track, change.time());
    *track.mutable_create_time() = old ? old->track.create_time() : track.update_time();
  }
  if (old) TrackStore::Remove(*old, batch);
  const TrackKey key = tracks_.Add(track, pieces, batch, held_);
  response.set_status(old ? v1::IngestResponse::STATUS_REPLACED : v1::IngestResponse::STATUS_ADDED);
  if (same_audio) response.set_status(v1::IngestResponse::STATUS_DUPLICATE);
  *response.mutable_track() = track;
  AuditStore::Add(
      change,
      {old ? "track.replaced" : "track.added", track.id(), old ? &old->track : nullptr, &track},
      batch);
  effect.when_written = [this, key, old, track = std::move(track), pieces = std::move(pieces)] {
    table_.Set({key, track});
    if (track.searchable() && held_.HasTrack(key)) index_.Add(key, pieces, StampOf(track));
    titles_.Add(key, track.title(), WordsOf(track));
    if (old) Forget(*old);
    Count({key, track}, 1);
    if (track.recording().empty()) grouper_.Queue({key, track}, /*after_a_while=*/true);
  };
  return effect;
}

// The frames and signs stay as they are, and so does the key, which a monitor may be following.
Journal::Effect Catalog::AddSections(const internal::Change& change, StoredTrack stored,
                                     PieceSpan fuller, Batch& batch) {
  const v1::Track before = stored.track;
  stored.track.set_has_peaks(before.has_peaks() || HasPeaks(fuller));
  stored.track.set_has_carriers(before.has_carriers() || HasCarriers(fuller));
  const std::string gained = SectionsGained(before, stored.track);
  Fingerprint pieces = held_.HasTrack(stored.key) ? tracks_.Read(stored) : Fingerprint();
  AddMissingSections(fuller, pieces);
  TrackStore::PutPieces(stored.key, pieces, batch);
  TrackStore::Update(stored, batch);
  AuditStore::Add(change, {"track.edited", before.id(), &before, &stored.track}, batch);
  Journal::Effect effect;
  *effect.result.ingest.mutable_track() = stored.track;
  effect.result.ingest.set_warning("its " + gained + " were added");
  const bool gained_peaks = stored.track.has_peaks() && !before.has_peaks();
  effect.when_written = [this, gained_peaks, stored = std::move(stored),
                         pieces = std::move(pieces)] {
    table_.Set(stored);
    if (gained_peaks && stored.track.searchable() && !pieces.empty())
      index_.AddPeaks(stored.key, pieces, StampOf(stored.track));
  };
  return effect;
}

StoredTrack Catalog::Get(const std::string& id, const std::string& account) const {
  std::optional<StoredTrack> stored = tracks_.FindNamed(id, account);
  if (!stored) throw NoSuchTrack(id);
  return std::move(*stored);
}

StoredTrack Catalog::GetLatest(const std::string& id, const std::string& account) const {
  if (!journal_.CatchUp())
    throw Error(ErrorCode::kFailedPrecondition, "this node may be behind the cluster's log");
  std::optional<StoredTrack> stored = tracks_.FindTyped(id, account);
  if (!stored) throw NoSuchTrack(id);
  return std::move(*stored);
}

std::optional<v1::Track> Catalog::FindBrief(TrackKey key) const {
  std::optional<v1::Track> track = tracks_.Find(key);
  if (track) track->clear_rhythm();
  return track;
}

v1::Track Catalog::Update(const std::string& id, const std::string& account,
                          const std::function<void(v1::Track&)>& edit) {
  journal_.CatchUp();
  while (true) {
    internal::Change change;
    internal::UpdateTrack& update = *change.mutable_update_track();
    *update.mutable_track() = Get(id, account).track;
    *update.mutable_expected_time() = update.track().update_time();
    edit(*update.mutable_track());

    const ChangeResult result = journal_.Submit(std::move(change));
    if (!result.outdated) return result.ingest.track();
  }
}

Journal::Effect Catalog::ApplyUpdate(const internal::Change& change, Batch& batch) {
  const internal::UpdateTrack& update = change.update_track();
  const std::optional<StoredTrack> old = tracks_.Find(update.track().id());
  if (!old || MicrosOf(old->track.update_time()) != MicrosOf(update.expected_time()))
    return {.result = {.outdated = true}};
  StoredTrack stored{old->key, update.track()};
  // Adding sections and grouping are no updates, so this may have missed them.
  stored.track.set_recording(old->track.recording());
  stored.track.set_has_peaks(old->track.has_peaks());
  stored.track.set_has_carriers(old->track.has_carriers());
  *stored.track.mutable_update_time() = UpdateTimeAfter(old->track, change.time());
  TrackStore::Update(stored, batch);
  AuditStore::Add(change, {"track.edited", stored.track.id(), &old->track, &stored.track}, batch);
  Journal::Effect effect;
  effect.when_written = [this, key = old->key, before = old->track, after = stored.track] {
    table_.Set({key, after});
    Count({key, after}, 1);
    Count({key, before}, -1);
    if (TitleSortKey(before.title()) != TitleSortKey(after.title()))
      titles_.Remove(key, before.title());
    titles_.Add(key, after.title(), WordsOf(after));
  };
  *effect.result.ingest.mutable_track() = std::move(stored.track);
  return effect;
}

void Catalog::Delete(const std::string& id, const std::string& account) {
  journal_.CatchUp();
  internal::Change change;
  change.set_delete_track(Get(id, account).track.id());
  journal_.Submit(std::move(change));
}

Journal::Effect Catalog::ApplyDelete(const internal::Change& change, Batch& batch) {
  const std::optional<StoredTrack> stored = tracks_.Find(change.delete_track());
  if (!stored) return {.result = {.refusal = NoSuchTrack(change.delete_track())}};
  TrackStore::Remove(*stored, batch);
  AuditStore::Add(change, {"track.deleted", stored->track.id(), &stored->track}, batch);
  return {.when_written = [this, gone = *stored] { Forget(gone); }};
}

Journal::Effect Catalog::ApplyGroup(const internal::Change& change, Batch& batch) {
  const Grouper::Plan plan = grouper_.PlanOf(change.group_track());
  std::vector<StoredTrack> after = plan.moved;
  for (StoredTrack& stored : after) TrackStore::MoveTo(plan.recording, stored, batch);
  return {.when_written = [this, before = plan.moved, after] {
    for (const StoredTrack& stored : after) census_.Count(stored, 1);
    for (const StoredTrack& stored : before) census_.Count(stored, -1);
  }};
}

}  // namespace barkprint::inline catalog
