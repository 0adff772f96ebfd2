#pragma once

#include <atomic>
#include <thread>

#include "core/store/play_store.h"
#include "server/cluster/cluster_journal.h"
#include "server/log/live_stations.h"

namespace barkprint::inline cluster {

// Tells the other nodes what this one's stations are doing, and hears the same of them. The living
// node with the least name also publishes the plays as JSON.
class ClusterPublisher {
 public:
  // The references must outlive the publisher.
  ClusterPublisher(const ClusterJournal& journal, const Database& database, LiveStations& stations);
  ~ClusterPublisher();

 private:
  using Clock = std::chrono::steady_clock;

  void Run();
  void Serve(const std::shared_ptr<Nats>& nats);
  void SendHeartbeat(Nats& nats);
  void Hear(const NatsMessage& message);
  // Nothing while this node has not come so far.
  std::optional<uint64_t> LastPublished(Nats& nats) const;
  std::string MessageIdOf(uint64_t number) const;
  uint64_t PublishAfter(Nats& nats, uint64_t number) const;

  const ClusterJournal& journal_;
  const Database& database_;
  PlayStore plays_;
  LiveStations& live_stations_;
  Clock::time_point outranked_until_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace barkprint::inline cluster
