#pragma once

#include "barkprint/v1/barkprint.pb.h"
#include "core/base/mutex.h"
#include "core/index/search_index.h"
#include "core/store/track_store.h"
#include "server/catalog/index_keeper.h"
#include "server/catalog/title_order.h"
#include "server/journal/journal.h"
#include "server/observe/metrics.h"

namespace barkprint::inline catalog {

// The tracks on disk and their index, changed together. A change is durable and searchable on
// return. Any thread may call any method.
class Catalog {
 public:
  // Builds the indexes, from their files in `data` as far as those hold. The references must
  // outlive the catalog.
  Catalog(const Database& database, Journal& journal, const std::filesystem::path& data,
          Metrics& metrics, const CancelCheck& cancelled);

  // Adds or replaces the track with this id, unless it holds the same audio already. Then it
  // only adds the peaks, if the track has none.
  v1::IngestResponse Put(v1::Track track, PieceSpan pieces);

  // These three throw kNotFound for an unknown id.
  StoredTrack Get(const std::string& id) const;
  v1::Track Update(const std::string& id, const std::function<void(v1::Track&)>& edit);
  void Delete(const std::string& id);

  // As Get, after catching up with the cluster's log. Throws kFailedPrecondition if that fails.
  StoredTrack GetLatest(const std::string& id) const;

  // The track as matches and plays copy it: without its rhythm, which is large.
  std::optional<v1::Track> FindBrief(TrackKey key) const;

  // The ids of the tracks whose field `mark` has this id.
  std::vector<std::string> WithMark(const std::string& mark) const;

  const TrackStore& tracks() const { return tracks_; }
  const TitleOrder& titles() const { return titles_; }
  const SearchIndex& index() const { return index_; }
  v1::ServerInfo info() const;

 private:
  // The journal's rules.
  Journal::Effect ApplyPut(const internal::Change& change, Batch& batch);
  Journal::Effect AddSections(StoredTrack stored, PieceSpan fuller, Batch& batch);
  Journal::Effect ApplyUpdate(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyDelete(const internal::Change& change, Batch& batch);

  void Forget(const StoredTrack& stored);
  void Count(const v1::Track& track, int change);
  void CountFields(const v1::Track& track, int change);

  Journal& journal_;
  Metrics& metrics_;
  TrackStore tracks_;
  TitleOrder titles_;
  SearchIndex index_;
  Mutex change_mutex_;  // Held through each change.
  std::atomic<int64_t> track_count_ = 0;
  std::atomic<int64_t> ticks_ = 0;
  mutable Mutex fields_mutex_;
  std::map<std::string, int64_t> tracks_by_field_ ABSL_GUARDED_BY(fields_mutex_);
  std::map<std::string, std::map<std::string, int>> tracks_by_mark_ ABSL_GUARDED_BY(fields_mutex_);
  std::optional<IndexKeeper> keeper_;
};

}  // namespace barkprint::inline catalog
