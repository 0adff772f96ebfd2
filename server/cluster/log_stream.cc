#include "server/cluster/log_stream.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <random>

#include "core/store/database.h"
#include "core/store/records.h"
#include "server/journal/journal.h"

namespace barkprint::inline cluster {
namespace {

constexpr const char* kLogSubject = "barkprint.internal.log";
constexpr int kDefaultReplicas = 3;
constexpr int kDefaultKeepDays = 7;

// A message stops at 1 MiB, and NATS hands a stored one out in base64.
constexpr size_t kPartBytes = size_t{512} << 10;

constexpr const char* kHowToRebuild =
    "Make a new cluster from the node that has the most: see \"When the log is lost\" in "
    "docs/cluster.md";

StreamSpec LogSpec(std::string id, int replicas, int keep_days) {
  return {kLogStream, std::move(id), kLogSubject, kLogEchoSubject, replicas, keep_days};
}

}  // namespace

std::string RandomId() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

void MakeLog(Nats& nats, const NatsOptions& options, bool patient) {
  const int keep_days = options.keep_days > 0 ? options.keep_days : kDefaultKeepDays;
  int replicas = options.replicas > 0 ? options.replicas : kDefaultReplicas;
  for (;; --replicas) {
    const Nats::Made made = nats.MakeStream(LogSpec(RandomId(), replicas, keep_days));
    if (made == Nats::Made::kYes) return;
    // Servers that are still starting must not leave the log with fewer copies for good.
    if (options.replicas > 0 || replicas == 1 || (patient && made == Nats::Made::kTooFewServers))
      break;
  }
  throw Error(ErrorCode::kUnavailable,
              fmt::format("cannot make the log: NATS has fewer than {} servers with room for it "
                          "(see --nats-replicas)",
                          replicas));
}

void AdjustLog(Nats& nats, const NatsOptions& options, const StreamState& log) {
  const int replicas = options.replicas > 0 ? options.replicas : log.replicas;
  const int keep_days = options.keep_days > 0 ? options.keep_days : log.keep_days;
  if (replicas == log.replicas && keep_days == log.keep_days) return;
  try {
    nats.ChangeStream(LogSpec(log.description, replicas, keep_days));
    spdlog::info("the log now has {} replicas and keeps {} days", replicas, keep_days);
  } catch (const Error& error) {
    spdlog::error("the log keeps its settings: {}", error.what());
  }
}

void CheckLogContinues(const std::optional<StreamState>& log, const internal::Position& position) {
  if (!log || (!position.log_id().empty() && log->description != position.log_id())) {
    throw Error(ErrorCode::kFailedPrecondition,
                fmt::format("the log that this data directory follows is not in NATS: it was "
                            "deleted, or --nats names another cluster. {}",
                            kHowToRebuild));
  }
  if (log->first > position.sequence() + 1) {
    throw Error(ErrorCode::kFailedPrecondition,
                fmt::format("the log has been trimmed up to entry {}, and this node only has {}. "
                            "Start it while other nodes serve, so that it can copy from them, or "
                            "on a directory restored from a recent \"barkprint backup create\"",
                            log->first - 1, position.sequence()));
  }
}

void ThrowLogLostItsEnd() {
  throw Error(ErrorCode::kFailedPrecondition,
              fmt::format("NATS has lost entries that this node has applied, and more than a power "
                          "cut can take. {}",
                          kHowToRebuild));
}

void AppendChange(Nats& nats, const std::string& id, const internal::Change& change) {
  const std::string bytes = change.SerializeAsString();
  internal::Entry entry;
  entry.set_rules(kRulesVersion);
  entry.set_id(id);
  entry.set_time(change.time());
  entry.set_parts(static_cast<int>((bytes.size() + kPartBytes - 1) / kPartBytes));
  for (int part = 0; part < entry.parts(); ++part) {
    entry.set_part(part);
    entry.set_data(bytes.substr(part * kPartBytes, kPartBytes));
    // A node that applied the lost entry must not take the new one for it.
    nats.Append(kLogSubject,
                fmt::format("{}.{}{}", id, part, std::string(change.times_lost(), '+')),
                entry.SerializeAsString());
  }
}

void CheckRules(const internal::Entry& entry, const std::optional<internal::Change>& change) {
  if (entry.rules() > kRulesVersion) {
    throw Error(ErrorCode::kFailedPrecondition,
                fmt::format("the log's next entry follows version {} of the rules, and this "
                            "Barkprint has version {}: upgrade it",
                            entry.rules(), kRulesVersion));
  }
  if (!change || entry.rules() >= RuleVersionOf(change->kind_case())) return;
  throw Error(
      ErrorCode::kFailedPrecondition,
      fmt::format("the log's next entry follows version {} of the rules, and this Barkprint "
                  "would apply it differently. Start this node on an empty data directory "
                  "while nodes that have applied it serve, or on a backup of one",
                  entry.rules()));
}

}  // namespace barkprint::inline cluster
