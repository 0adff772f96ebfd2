#pragma once

#include <map>

#include "barkprint/internal/shard.pb.h"
#include "core/base/mutex.h"
#include "core/store/database.h"
#include "server/shards/asking.h"

namespace barkprint::inline shards {

// A new node starts from another's records: all but the fingerprints, and but what is that node's
// own. It then follows the log from where the other was.

// The giving side. Any thread may call any method.
class RecordCopies {
 public:
  // `database` must outlive it.
  explicit RecordCopies(const Database& database) : database_(database) {}

  internal::ShardReply Answer(const internal::CopyRecords& request);
  void ForgetAbandoned();

 private:
  struct Copy {
    Database::Snapshot snapshot;
    std::deque<KeyRange> ranges;  // Still to be read.
    std::string unsent;
    int64_t part = -1;
    internal::ShardReply reply;  // To that part, should it be asked for again.
    SteadyTime asked_at;
  };

  void ReadPage(Copy& copy) const;

  const Database& database_;
  Mutex mutex_;
  std::map<std::string, Copy> copies_ ABSL_GUARDED_BY(mutex_);
};

// Tracks of the held shards may lack their fingerprints, since the records are another node's.
inline constexpr const char* kUncheckedKey = "munchecked";

// Deletes what a copy would replace, and leaves a position that says so.
void ClearRecords(Database& database);
// Replaces the records by those of `node`. Throws kUnavailable.
void CopyRecordsOf(const std::string& node, Database& database, Switchboard& board,
                   Metrics& metrics, const CancelCheck& cancelled);

}  // namespace barkprint::inline shards
