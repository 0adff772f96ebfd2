#pragma once

#include <condition_variable>
#include <thread>

#include "server/cluster/cluster_journal.h"
#include "server/shards/roster.h"

namespace barkprint::inline shards {

// A node's connection for requests between shards. It announces the node, hears the others, and
// takes requests. It is apart from the log's, and goes on while the log has no leader. Any thread
// may call any method.
class Switchboard {
 public:
  // It must not block.
  using Receiver = std::function<void(const std::shared_ptr<Nats>&, NatsMessage)>;

  // `journal` must outlive the switchboard.
  Switchboard(NatsOptions options, const ClusterJournal& journal, std::string name,
              ShardSet wanted);
  ~Switchboard();

  // Returns once the former receiver is no longer called.
  void Serve(ShardSet shards, Receiver receiver);
  ShardSet served() const;

  // Null while NATS is away.
  std::shared_ptr<Nats> connection() const;
  // The same, after waiting a moment for the first attempt.
  std::shared_ptr<Nats> AwaitConnection() const;
  // Why it is away.
  std::optional<Error> problem() const;
  Roster roster() const;
  // Has the others announce themselves, and waits a moment for that. Throws while NATS is away.
  Roster Survey();

  // As that of Roster, once every shard has a holder. If one has just lost its holder, or this
  // node its connection, it waits a moment. Throws MissingShards.
  std::vector<std::pair<ShardSet, Address>> Divide(ShardSet shards) const;
  void Forget(const Address& address);

  static std::string SubjectOf(const Address& address);
  std::string NewInbox();
  const ClusterJournal& journal() const { return journal_; }

 private:
  class Listener;

  void Run();
  void Attend(const std::shared_ptr<Nats>& nats);
  void Announce(Nats& nats, ShardSet served, bool hello) const;
  // Returns whether it asks for an announcement.
  bool Hear(const NatsMessage& message);
  void ForgetTheDead(Nats& nats);

  NatsOptions options_;
  const ClusterJournal& journal_;
  std::string name_;
  ShardSet wanted_;
  std::atomic<uint64_t> inboxes_ = 0;
  std::atomic<bool> stopping_ = false;

  Mutex receiver_mutex_;
  Receiver receiver_ ABSL_GUARDED_BY(receiver_mutex_);

  mutable Mutex mutex_;
  mutable std::condition_variable changed_;
  std::shared_ptr<Nats> nats_ ABSL_GUARDED_BY(mutex_);
  std::optional<Error> problem_ ABSL_GUARDED_BY(mutex_);
  ShardSet served_ ABSL_GUARDED_BY(mutex_);
  Roster roster_ ABSL_GUARDED_BY(mutex_);
  SteadyTime upset_at_ ABSL_GUARDED_BY(mutex_) = std::chrono::steady_clock::now();
  SteadyTime heard_itself_at_;  // Of the attending thread.
  std::thread thread_;
};

}  // namespace barkprint::inline shards
