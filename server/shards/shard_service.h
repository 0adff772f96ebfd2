#pragma once

#include <map>

#include "core/base/thread_pool.h"
#include "server/catalog/catalog.h"
#include "server/shards/record_copy.h"

namespace barkprint::inline shards {

// Answers other nodes for the shards that this one holds.
class ShardService {
 public:
  // The references must outlive the service.
  ShardService(Switchboard& board, ClusterJournal& journal, const Database& database,
               const Catalog& catalog, Metrics& metrics);
  ~ShardService();

  // Returns once no request for other shards is being answered.
  void Serve(ShardSet shards);
  // Call each second: it tells those who wait that their requests are being worked on.
  void Tend();

 private:
  void Receive(const std::shared_ptr<Nats>& nats, NatsMessage message);
  internal::ShardReply Answer(const internal::ShardRequest& request);
  internal::RoundResult Search(const internal::WindowRound& round, ShardSet shards) const;
  std::string Read(const internal::ReadPieces& read) const;

  Switchboard& board_;
  ClusterJournal& journal_;
  const Catalog& catalog_;
  Metrics& metrics_;
  RecordCopies copies_;
  std::atomic<bool> stopping_ = false;
  std::atomic<ShardSet> served_{};
  Mutex mutex_;
  std::condition_variable finished_;
  struct Work {
    std::shared_ptr<Nats> nats;
    ShardSet served;  // When it came.
  };
  std::map<std::string, Work> working_ ABSL_GUARDED_BY(mutex_);  // By the subject of the reply.
  ThreadPool pool_{UsableCores() + 2};  // Its tasks ask no other node, so none waits for another.
};

}  // namespace barkprint::inline shards
