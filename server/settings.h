#pragma once

#include <string>
#include <variant>

#include "core/base/shard_set.h"
#include "server/cluster/nats.h"
#include "server/rpc/call_limits.h"
#include "server/rpc/grpc_server.h"

namespace barkprint {

struct Settings {
  std::string data;
  ListenOptions listen{.address = "127.0.0.1:50051"};
  std::string metrics_address = "127.0.0.1:9464";
  std::string tokens_path;
  std::string log_level = "info";
  std::string log_format = "text";
  int keep_days = 8;
  bool no_catch_up = false;
  std::string seed_path;
  NatsOptions nats;
  ShardSet shards = ShardSet::All();
  Limits limits;
};

// From the command line and the environment. Returns an exit code instead, after printing help or
// what is wrong.
std::variant<Settings, int> ParseSettings(int argc, char** argv);

}  // namespace barkprint
