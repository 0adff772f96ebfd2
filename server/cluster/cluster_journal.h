#pragma once

#include <condition_variable>
#include <thread>

#include "core/base/cancel.h"
#include "core/base/mutex.h"
#include "core/store/applied_tail.h"
#include "core/store/replica_store.h"
#include "server/cluster/nats.h"
#include "server/journal/journal.h"
#include "server/observe/metrics.h"

namespace barkprint::inline cluster {

// A journal whose changes go through the replicated log. One thread follows the log, and applies
// each entry in the same write that notes how far it has come.
class ClusterJournal final : public Journal {
 public:
  // The references must outlive the journal.
  ClusterJournal(Database& database, NatsOptions options, Metrics& metrics);
  ~ClusterJournal() override { Stop(); }

  // Once the rules are set. Returns when the node is up to date, when NATS is away and the node
  // has been up to date before, or when it must start anew. Throws if it can never be up to date.
  void Start(const CancelCheck& cancelled);
  // Before the rules' objects are destroyed.
  void Stop();

  bool CatchUp() override;
  bool holds_changes() const override;

  // Null unless the log is in reach and known to continue what this node has.
  std::shared_ptr<Nats> connection() const;
  std::string log_id() const;
  const std::string& node() const { return node_; }

  // NATS has lost entries that this node has applied. The next journal on the database takes them
  // back, and submits them again.
  bool must_start_anew() const { return must_start_anew_; }
  // Forgets the entries that NATS has had time to sync. Call now and then, from one thread.
  void ShortenTail();

  struct Standing {
    internal::Position position;
    bool following = false;  // The position is known to be in the log.
    uint64_t last_known = 0;
  };
  Standing standing() const;
  // Whether this node has the other's tracks under the same keys. It waits briefly for them.
  bool AwaitCatalogOf(const internal::Position& other, bool is_following);

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<ChangeResult> Commit(const internal::Change& change, bool may_hold) override;
  std::string NewId() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool TryAppend(const std::string& id, const internal::Change& change, Clock::time_point deadline);
  void Lose(const std::shared_ptr<Nats>& nats, const Error& error);

  // On the following thread.
  void Run();
  void Follow(const std::shared_ptr<Nats>& nats);
  StreamState Join(Nats& nats);
  void CheckNothingLost(Nats& nats, const StreamState& log);
  void ApplyUpTo(Nats& nats, uint64_t sequence);
  void PassRefused(Nats& nats);
  void ApplyEntry(const NatsMessage& message);
  void PublishHeld(Nats& nats);
  void Release(const std::string& id) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Report();

  Database& database_;
  ReplicaStore store_;
  AppliedTail tail_;
  NatsOptions options_;
  Metrics& metrics_;
  std::string node_;
  uint64_t passed_ = 0;          // The position, and the empty numbers after it.
  internal::Position position_;  // The following thread's own, as are the next two.
  uint64_t last_known_ = 0;      // Of the log.
  std::optional<Clock::time_point> short_since_;  // The log has had fewer entries than we.

  mutable Mutex mutex_;
  std::condition_variable changed_;
  std::shared_ptr<Nats> nats_ ABSL_GUARDED_BY(mutex_);
  std::optional<Error> problem_ ABSL_GUARDED_BY(mutex_);  // Why there is no connection.
  Clock::time_point lost_at_ ABSL_GUARDED_BY(mutex_) = Clock::now();
  Clock::time_point last_hope_ ABSL_GUARDED_BY(mutex_) =
      Clock::now();  // An entry was applied, or the log found short.
  std::string log_id_ ABSL_GUARDED_BY(mutex_);
  uint64_t applied_ ABSL_GUARDED_BY(mutex_) = 0;
  Standing standing_ ABSL_GUARDED_BY(mutex_);
  // What had been applied at a time, over the connection that there is now.
  std::optional<std::pair<uint64_t, Clock::time_point>> tail_mark_ ABSL_GUARDED_BY(mutex_);
  bool has_caught_up_ ABSL_GUARDED_BY(mutex_) = false;
  int64_t held_ ABSL_GUARDED_BY(mutex_) = 0;
  Micros last_id_time_ ABSL_GUARDED_BY(mutex_) = 0;
  std::map<std::string, std::optional<ChangeResult>> awaited_ ABSL_GUARDED_BY(mutex_);  // By id.
  std::atomic<bool> stopping_ = false;
  std::atomic<bool> must_start_anew_ = false;
  std::thread thread_;
};

}  // namespace barkprint::inline cluster
