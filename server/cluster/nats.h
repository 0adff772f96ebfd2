#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/time.h"

namespace barkprint::inline cluster {

struct NatsOptions {
  std::string urls;  // With commas between. Empty for a single server.
  std::string credentials_path;
  std::string password_path;
  std::string ca_path;
  std::string certificate_path;
  std::string key_path;
  int replicas = 0;   // 0 leaves the choice to whoever makes the streams.
  int keep_days = 0;  // Likewise.
};

struct StreamSpec {
  std::string name;
  std::string description;
  std::string subject;
  std::string echo_subject;  // If set, each message is sent on there once it is stored.
  int replicas = 1;
  int keep_days = 0;
};

struct StreamState {
  std::string description;
  int replicas = 0;
  int keep_days = 0;
  uint64_t first = 0;  // Above `last` if the stream is empty.
  uint64_t last = 0;
  bool damaged = false;  // The server has found messages to be lost.
};

struct NatsMessage {
  uint64_t sequence = 0;  // 0 unless it is from a stream.
  std::string id;
  std::string data;
  Micros stored_at = 0;  // 0 unless it was read from a stream.
  std::string reply_to;
  bool is_unanswered = false;  // In place of a reply: nobody listens on the request's subject.
};

// One connection to NATS, which is not made again once it is lost. Any thread may call any method.
// Methods throw kUnavailable if trying again may work, kDenied if NATS refuses us, and
// kFailedPrecondition for settings that cannot work.
class Nats {
 public:
  class Subscription {
   public:
    virtual ~Subscription() = default;
    // Messages are dropped if they are not taken in time.
    virtual std::optional<NatsMessage> Next(std::chrono::milliseconds patience) = 0;
  };

  explicit Nats(const NatsOptions& options);
  ~Nats();

  // The connection must outlive the result. Of those that are `queued`, one gets each message.
  std::unique_ptr<Subscription> Subscribe(const std::string& subject, bool queued = false);
  void Broadcast(const std::string& subject, std::string_view data);
  void Request(const std::string& subject, const std::string& reply_to, std::string_view data);

  // Nothing if there is no such stream.
  std::optional<StreamState> FindStream(const std::string& name);
  // Another's stream of that name counts as made.
  enum class Made { kYes, kNotClustered, kTooFewServers };
  Made MakeStream(const StreamSpec& spec);
  void ChangeStream(const StreamSpec& spec);

  // Returns once it is replicated. A message whose id came in the last 10 minutes is dropped.
  uint64_t Append(const std::string& subject, const std::string& id, std::string_view data);
  // Both give nothing if the stream has no such message.
  std::optional<NatsMessage> Read(const std::string& stream, uint64_t sequence);
  std::optional<NatsMessage> ReadLast(const std::string& stream, const std::string& subject);

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

}  // namespace barkprint::inline cluster
