#include "server/catalog/catalog.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>

#include "core/fingerprint/carriers.h"
#include "core/store/records.h"
#include "proto/timestamps.h"
#include "proto/track_fields.h"
#include "proto/track_sections.h"

namespace barkprint::inline catalog {
namespace {

constexpr int kMostFieldNames = 1000;
constexpr size_t kLongestListedName = 256;

uint64_t StampOf(const v1::Track& track) {
  return std::strtoull(track.audio_sha256().substr(0, 16).c_str(), nullptr, 16);
}

int64_t TicksOf(const v1::Track& track) {
  return std::llround(track.duration_seconds() * kTicksPerSecond);
}

Error NoSuchTrack(const std::string& id) {
  return id.empty() ? InvalidInput("the track's id is missing")
                    : Error(ErrorCode::kNotFound, "no track has the id " + id);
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

Catalog::Catalog(const Database& database, Journal& journal, const std::filesystem::path& data,
                 Metrics& metrics, const CancelCheck& cancelled)
    : journal_(journal), metrics_(metrics), tracks_(database), index_(tracks_) {
  std::vector<TrackSummary> searchable;
  tracks_.Scan("", "", [&](const StoredTrack& stored) {
    if (stored.track.searchable())
      searchable.push_back(
          {stored.key, TicksOf(stored.track), StampOf(stored.track), stored.track.has_peaks()});
    titles_.Add(stored.key, stored.track.title(), WordsOf(stored.track));
    Count(stored.track, 1);
    return true;
  });
  std::ranges::sort(searchable, {}, &TrackSummary::key);
  const std::filesystem::path index_path = data / "index";
  for (const auto& entry : std::filesystem::directory_iterator(data)) {
    if (entry.path().extension() == ".part") std::filesystem::remove(entry);  // Left by a crash.
  }
  std::optional<SavedIndex> saved = LoadIndex(index_path);
  if (!saved && std::filesystem::exists(index_path))
    spdlog::warn("the index file is damaged or outdated: rebuilding it");
  index_.Restore(searchable, std::move(saved), cancelled);
  index_.RestorePairs(data / "pairs", cancelled);
  keeper_.emplace(index_, index_path, metrics_);
  for (const auto& [kind, rule] :
       {std::pair(internal::Change::kPutTrack, &Catalog::ApplyPut),
        std::pair(internal::Change::kUpdateTrack, &Catalog::ApplyUpdate),
        std::pair(internal::Change::kDeleteTrack, &Catalog::ApplyDelete)}) {
    journal_.SetRule(kind, change_mutex_, std::bind_front(rule, this));
  }
}

void Catalog::Count(const v1::Track& track, int change) {
  track_count_ += change;
  ticks_ += change * TicksOf(track);
  metrics_.SetCatalog(track_count_, TicksToSeconds(ticks_));
  CountFields(track, change);
}

std::vector<std::string> Catalog::WithMark(const std::string& mark) const {
  const Lock lock(fields_mutex_);
  std::vector<std::string> ids;
  if (!tracks_by_mark_.contains(mark)) return ids;
  for (const auto& [id, count] : tracks_by_mark_.at(mark)) ids.push_back(id);
  return ids;
}

void Catalog::CountFields(const v1::Track& track, int change) {
  const Lock lock(fields_mutex_);
  if (const std::string mark = MarkOf(track); !mark.empty()) {
    std::map<std::string, int>& tracks = tracks_by_mark_[mark];
    if ((tracks[track.id()] += change) == 0) tracks.erase(track.id());
    if (tracks.empty()) tracks_by_mark_.erase(mark);
  }
  for (const auto& field : track.fields()) {
    if ((tracks_by_field_[field.first] += change) == 0) tracks_by_field_.erase(field.first);
  }
}

void Catalog::Forget(const StoredTrack& stored) {
  index_.Remove(stored.key);
  titles_.Remove(stored.key, stored.track.title());
  Count(stored.track, -1);
}

v1::IngestResponse Catalog::Put(v1::Track track, PieceSpan pieces) {
  if (const auto old = tracks_.FindTyped(track.id())) track.set_id(old->track.id());
  internal::Change change;
  *change.mutable_put_track()->mutable_track() = std::move(track);
  change.mutable_put_track()->set_pieces(EncodeBlock(pieces));
  return journal_.Submit(std::move(change)).ingest;
}

Journal::Effect Catalog::ApplyPut(const internal::Change& change, Batch& batch) {
  Journal::Effect effect;
  v1::IngestResponse& response = effect.result.ingest;
  v1::Track track = change.put_track().track();
  const std::optional<StoredTrack> old = tracks_.Find(track.id());
  Fingerprint pieces = DecodeBlock(change.put_track().pieces());
  NoteSections(pieces, track);
  const bool same_audio = old && old->track.audio_sha256() == track.audio_sha256();
  if (same_audio && track.searchable() && !old->track.searchable()) {
    // An earlier release took it for hiss. It keeps its details, and enters the indexes.
    track = old->track;
    track.set_searchable(true);
    NoteSections(pieces, track);
    response.set_warning("it is searchable now");
  } else if (same_audio) {
    if (!SectionsGained(old->track, track).empty()) effect = AddSections(*old, pieces, batch);
    response.set_status(v1::IngestResponse::STATUS_DUPLICATE);
    if (!response.has_track()) *response.mutable_track() = old->track;
    return effect;
  }
  if (old || !track.has_create_time()) {
    *track.mutable_update_time() = UpdateTimeAfter(old ? old->track : track, change.time());
    *track.mutable_create_time() = old ? old->track.create_time() : track.update_time();
  }
  if (old) TrackStore::Remove(*old, batch);
  const TrackKey key = tracks_.Add(track, pieces, batch);
  response.set_status(old ? v1::IngestResponse::STATUS_REPLACED : v1::IngestResponse::STATUS_ADDED);
  if (same_audio) response.set_status(v1::IngestResponse::STATUS_DUPLICATE);
  *response.mutable_track() = track;
  effect.when_written = [this, key, old, track = std::move(track), pieces = std::move(pieces)] {
    if (track.searchable()) index_.Add(key, pieces, StampOf(track));
    titles_.Add(key, track.title(), WordsOf(track));
    if (old) Forget(*old);
    Count(track, 1);
  };
  return effect;
}

// The frames and signs stay as they are, and so does the key, which a monitor may be following.
Journal::Effect Catalog::AddSections(StoredTrack stored, PieceSpan fuller, Batch& batch) {
  const v1::Track before = stored.track;
  Fingerprint pieces = tracks_.Read(stored);
  AddMissingSections(fuller, pieces);
  NoteSections(pieces, stored.track);
  const std::string gained = SectionsGained(before, stored.track);
  if (gained.empty()) return {};
  TrackStore::PutPieces(stored.key, pieces, batch);
  TrackStore::Update(stored, batch);
  Journal::Effect effect;
  *effect.result.ingest.mutable_track() = stored.track;
  effect.result.ingest.set_warning("its " + gained + " were added");
  if (stored.track.searchable() && stored.track.has_peaks() && !before.has_peaks()) {
    effect.when_written = [this, stored = std::move(stored), pieces = std::move(pieces)] {
      index_.AddPeaks(stored.key, pieces, StampOf(stored.track));
    };
  }
  return effect;
}

StoredTrack Catalog::Get(const std::string& id) const {
  std::optional<StoredTrack> stored = tracks_.FindTyped(id);
  if (!stored) throw NoSuchTrack(id);
  return std::move(*stored);
}

StoredTrack Catalog::GetLatest(const std::string& id) const {
  if (!journal_.CatchUp())
    throw Error(ErrorCode::kFailedPrecondition, "this node may be behind the cluster's log");
  return Get(id);
}

std::optional<v1::Track> Catalog::FindBrief(TrackKey key) const {
  std::optional<v1::Track> track = tracks_.Find(key);
  if (track) track->clear_rhythm();
  return track;
}

v1::Track Catalog::Update(const std::string& id, const std::function<void(v1::Track&)>& edit) {
  journal_.CatchUp();
  while (true) {
    internal::Change change;
    internal::UpdateTrack& update = *change.mutable_update_track();
    *update.mutable_track() = Get(id).track;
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
  // Adding sections is no update, so this may have missed it.
  stored.track.set_has_peaks(old->track.has_peaks());
  stored.track.set_has_carriers(old->track.has_carriers());
  *stored.track.mutable_update_time() = UpdateTimeAfter(old->track, change.time());
  TrackStore::Update(stored, batch);
  Journal::Effect effect;
  effect.when_written = [this, key = old->key, before = old->track, after = stored.track] {
    CountFields(after, 1);
    CountFields(before, -1);
    if (TitleSortKey(before.title()) != TitleSortKey(after.title()))
      titles_.Remove(key, before.title());
    titles_.Add(key, after.title(), WordsOf(after));
  };
  *effect.result.ingest.mutable_track() = std::move(stored.track);
  return effect;
}

void Catalog::Delete(const std::string& id) {
  internal::Change change;
  const std::optional<StoredTrack> stored = tracks_.FindTyped(id);
  change.set_delete_track(stored ? stored->track.id() : id);
  journal_.Submit(std::move(change));
}

Journal::Effect Catalog::ApplyDelete(const internal::Change& change, Batch& batch) {
  const std::optional<StoredTrack> stored = tracks_.Find(change.delete_track());
  if (!stored) return {.result = {.refusal = NoSuchTrack(change.delete_track())}};
  TrackStore::Remove(*stored, batch);
  return {.when_written = [this, gone = *stored] { Forget(gone); }};
}

v1::ServerInfo Catalog::info() const {
  v1::ServerInfo info;
  info.set_version(BARKPRINT_VERSION);
  info.set_fingerprint_version(kFingerprintVersion);
  info.set_tracks(track_count_);
  info.set_catalog_seconds(TicksToSeconds(ticks_));
  const Lock lock(fields_mutex_);
  for (const auto& [name, tracks] : tracks_by_field_) {
    if (info.field_names_size() == kMostFieldNames) break;
    if (name.size() <= kLongestListedName) info.add_field_names(name);
  }
  return info;
}

}  // namespace barkprint::inline catalog
