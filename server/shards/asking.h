#pragma once

#include <deque>

#include "server/shards/switchboard.h"

namespace barkprint::inline shards {

// One request to the holders of some shards, which work on it from its making. If a holder is slow,
// dies or refuses, the request goes to another.
class Asking {
 public:
  // The references must outlive it. With a `node`, only that one is asked. Throws MissingShards.
  Asking(Switchboard& board, Metrics& metrics, ShardSet shards, internal::ShardRequest request,
         std::string node = "");

  // Replies that together answer for each shard once. Throws MissingShards.
  std::vector<internal::ShardReply> Wait(const CancelCheck& cancelled = {});

 private:
  struct Part {
    ShardSet shards;
    Address address;
    std::shared_ptr<Nats> nats;
    std::string inbox;
    std::unique_ptr<Nats::Subscription> replies;  // Null if it could not be sent.
    SteadyTime sent_at;
  };

  void Send(ShardSet shards);
  void Post(const Part& part, const Address& address);
  // Asks each holder by its name. Returns whether there is one.
  bool Hedge(const Part& part);
  // Nothing if it must be sent again.
  std::optional<internal::ShardReply> Await(const Part& part, const CancelCheck& cancelled);

  Switchboard& board_;
  Metrics& metrics_;
  internal::ShardRequest request_;
  std::string node_;
  std::deque<Part> parts_;
  SteadyTime deadline_;                        // It moves while a holder is at work.
  SteadyTime give_up_at_ = SteadyTime::max();  // From the first refusal on.
  std::string cause_ = "their holders do not answer";
};

}  // namespace barkprint::inline shards
