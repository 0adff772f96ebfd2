#pragma once

#include "barkprint/v1/barkprint.pb.h"
#include "core/base/mutex.h"
#include "core/search/whole_index.h"
#include "core/store/account_store.h"
#include "core/store/track_store.h"
#include "server/catalog/census.h"
#include "server/catalog/grouper.h"
#include "server/catalog/index_keeper.h"
#include "server/catalog/title_order.h"
#include "server/catalog/track_table.h"
#include "server/journal/journal.h"
#include "server/observe/metrics.h"

namespace barkprint::inline catalog {

// The tracks on disk and their index, changed together. A change is durable and searchable on
// return. Any thread may call any method.
class Catalog {
 public:
  // Builds the indexes, from their files in `data` as far as those hold. The references must
  // outlive the catalog.
  Catalog(Database& database, Journal& journal, const std::filesystem::path& data, Metrics& metrics,
          const CancelCheck& cancelled);

  // Adds or replaces the track with this stored id, and finds its recording. If it holds the same
  // audio already, it only gains the sections that it lacks.
  v1::IngestResponse Put(v1::Track track, PieceSpan pieces);

  // These three take an id as a caller with that account gave it. They throw kNotFound for an
  // unknown one.
  StoredTrack Get(const std::string& id, const std::string& account) const;
  v1::Track Update(const std::string& id, const std::string& account,
                   const std::function<void(v1::Track&)>& edit);
  void Delete(const std::string& id, const std::string& account);
  // The track that a Put would meet, after catching up with the cluster's log. Throws
  // kFailedPrecondition if that fails.
  StoredTrack GetLatest(const std::string& id, const std::string& account) const;

  // The track as matches and plays copy it: without its rhythm, which is large.
  std::optional<v1::Track> FindBrief(TrackKey key) const;

  void CatchUp() const { journal_.CatchUp(); }

  // From whichever node holds it.
  Fingerprint Read(const StoredTrack& stored) const {
    return whole_.source().Read(stored.key, 0, PieceCount(stored.track));
  }

  // Before any search. `others` must outlive the searches.
  void SearchAlso(const OtherShards& others) { whole_ = {index_, &others}; }
  // Stops storing and indexing these shards. DropStrayPieces then frees their disk.
  void Release(ShardSet shards);

  const TrackTable& table() const { return table_; }
  const TrackStore& tracks() const { return tracks_; }
  const TitleOrder& titles() const { return titles_; }
  const WholeIndex& index() const { return whole_; }
  const SearchIndex& own_index() const { return index_; }
  const Census& census() const { return census_; }
  Grouper& grouper() { return grouper_; }

 private:
  // The journal's rules.
  Journal::Effect ApplyPut(const internal::Change& change, Batch& batch);
  Journal::Effect AddSections(const internal::Change& change, StoredTrack stored, PieceSpan fuller,
                              Batch& batch);
  Journal::Effect ApplyUpdate(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyDelete(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyGroup(const internal::Change& change, Batch& batch);

  void Forget(const StoredTrack& stored);
  void Count(const StoredTrack& stored, int change);

  Database& database_;
  Journal& journal_;
  Metrics& metrics_;
  TrackStore tracks_;
  AccountStore accounts_;
  TitleOrder titles_;
  SearchIndex index_;
  WholeIndex whole_{index_};
  TrackTable table_;
  Census census_;
  Mutex change_mutex_;  // Held through each change.
  ShardSet held_;       // Changes only under that mutex.
  std::optional<IndexKeeper> keeper_;
  Grouper grouper_{tracks_, whole_, journal_};
};

}  // namespace barkprint::inline catalog
