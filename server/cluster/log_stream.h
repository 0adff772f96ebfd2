#pragma once

#include "barkprint/internal/change.pb.h"
#include "server/cluster/nats.h"

// The replicated log as a JetStream stream. docs/cluster.md lists the streams and subjects.

namespace barkprint::inline cluster {

inline constexpr const char* kLogStream = "BARKPRINT_LOG";
inline constexpr const char* kLogEchoSubject = "barkprint.internal.stored";

// 32 random hex digits.
std::string RandomId();

// Makes the log, unless another node is quicker. Throws kUnavailable if NATS has too few servers
// for the replicas that were asked for, or for 3 while `patient`.
void MakeLog(Nats& nats, const NatsOptions& options, bool patient);

// Gives the log the replicas and the life that `options` name, if they name any.
void AdjustLog(Nats& nats, const NatsOptions& options, const StreamState& log);

// Throws kFailedPrecondition, saying what to do, unless the log goes on from `position`.
void CheckLogContinues(const std::optional<StreamState>& log, const internal::Position& position);

// Throws the same for a log that has lost entries which this node cannot take back.
[[noreturn]] void ThrowLogLostItsEnd();

// Appends the change in as many entries as it needs. Doing it again with the same id adds nothing.
void AppendChange(Nats& nats, const std::string& id, const internal::Change& change);

// Throws kFailedPrecondition, saying what to do, unless this node would apply the entry as its
// writer would. `change` is what the entry completes, if any.
void CheckRules(const internal::Entry& entry, const std::optional<internal::Change>& change);

}  // namespace barkprint::inline cluster
