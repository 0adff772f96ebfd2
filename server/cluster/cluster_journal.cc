#include "server/cluster/cluster_journal.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/store/records.h"
#include "server/cluster/log_stream.h"

namespace barkprint::inline cluster {
namespace {

using namespace std::chrono_literals;

constexpr auto kPollInterval = 1s;
constexpr auto kRetryInterval = 500ms;
constexpr auto kPatienceOfPlays = 2s;
constexpr auto kPatienceForALeader = 15s;  // NATS takes 4 to 9 s to elect one.
constexpr auto kPatienceAtTheStart = 5s;
constexpr auto kPatienceToApply = 60s;
constexpr int kMostPublishedAtOnce = 100;

bool IsPassing(const Error& error) {
  return error.code() == ErrorCode::kUnavailable || error.code() == ErrorCode::kLimitExceeded;
}

}  // namespace

ClusterJournal::ClusterJournal(Database& database, NatsOptions options, Metrics& metrics)
    : Journal(database),
      database_(database),
      store_(database),
      options_(std::move(options)),
      metrics_(metrics),
      node_(RandomId().substr(0, 16)),
      position_(store_.FindPosition().value_or(internal::Position())),
      last_known_(position_.sequence()),
      applied_(position_.sequence()) {
  store_.ScanHeld([this](const std::string& id, const internal::Change& /*change*/) {
    const Lock lock(mutex_);
    ++held_;
    last_id_time_ = static_cast<Micros>(std::stoull(id.substr(0, 16), nullptr, 16));
    return true;
  });
  Report();
}

void ClusterJournal::Start(const CancelCheck& cancelled) {
  const bool can_serve_alone = position_.has_caught_up();
  thread_ = std::thread([this] { Run(); });
  Lock lock(mutex_);
  while (!has_caught_up_) {
    ThrowIfCancelled(cancelled);
    if (problem_ && !IsPassing(*problem_)) throw Error(*problem_);
    if (problem_ && can_serve_alone && Clock::now() - last_hope_ > kPatienceAtTheStart) return;
    changed_.wait_for(lock, 100ms);
  }
}

void ClusterJournal::Stop() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
    changed_.notify_all();
  }
  if (thread_.joinable()) thread_.join();
}

bool ClusterJournal::holds_changes() const {
  const Lock lock(mutex_);
  return held_ > 0;
}

std::shared_ptr<Nats> ClusterJournal::connection() const {
  const Lock lock(mutex_);
  return nats_;
}

std::string ClusterJournal::log_id() const {
  const Lock lock(mutex_);
  return log_id_;
}

bool ClusterJournal::CatchUp() {
  const std::shared_ptr<Nats> nats = connection();
  if (!nats) return false;
  try {
    const std::optional<StreamState> log = nats->FindStream(kLogStream);
    Lock lock(mutex_);
    return log &&
           changed_.wait_for(lock, kPatienceOfPlays, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
             return applied_ >= log->last;
           });
  } catch (const Error& error) {
    Lose(nats, error);
    return false;
  }
}

std::string ClusterJournal::NewId() {
  last_id_time_ = std::max(Now(), last_id_time_ + 1);
  return fmt::format("{:016x}{}", last_id_time_, node_);
}

std::optional<ChangeResult> ClusterJournal::Commit(const internal::Change& change, bool may_hold) {
  Lock lock(mutex_);
  const std::string id = NewId();
  const auto entry = awaited_.try_emplace(id).first;
  // A play must not overtake those that are held.
  const bool queued = may_hold && held_ > 0;
  const auto deadline = (nats_ ? Clock::now() : lost_at_) + (may_hold ? 0s : kPatienceForALeader);
  lock.unlock();
  const bool appended = !queued && TryAppend(id, change, deadline);
  lock.lock();
  const auto stuck = [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return problem_ && problem_->code() != ErrorCode::kUnavailable;
  };
  if (appended) {
    changed_.wait_for(lock, may_hold ? kPatienceOfPlays : kPatienceToApply,
                      [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
                        return entry->second || stopping_ || stuck();
                      });
  }
  std::optional<ChangeResult> result = std::move(entry->second);
  awaited_.erase(entry);
  if (result || (appended && may_hold)) return result;
  if (appended) {
    throw Error(
        ErrorCode::kUnavailable,
        fmt::format("cannot confirm the change: the log has it, but this node does not ({})",
                    stuck() ? problem_->what() : "it is far behind"));
  }
  if (!may_hold) {
    throw Error(ErrorCode::kUnavailable,
                fmt::format("cannot store the change while the cluster's log is away, so try again "
                            "later ({})",
                            problem_ ? problem_->what() : "NATS does not answer"));
  }
  Batch batch;
  ReplicaStore::Hold(id, change, batch);
  database_.Write(batch);
  ++held_;
  return std::nullopt;
}

bool ClusterJournal::TryAppend(const std::string& id, const internal::Change& change,
                               Clock::time_point deadline) {
  do {
    Lock lock(mutex_);
    changed_.wait_until(lock, deadline, [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
      return nats_ || stopping_;
    });
    const std::shared_ptr<Nats> nats = nats_;
    lock.unlock();
    if (!nats) return false;
    try {
      AppendChange(*nats, id, change);
      return true;
    } catch (const Error& error) {
      Lose(nats, error);
    }
  } while (Clock::now() < deadline);
  return false;
}

// `nats` is null for a failure of the following thread.
void ClusterJournal::Lose(const std::shared_ptr<Nats>& nats, const Error& error) {
  const Lock lock(mutex_);
  if (nats && nats != nats_) return;
  if (!problem_ || std::string_view(problem_->what()) != error.what()) {
    spdlog::log(IsPassing(error) ? spdlog::level::warn : spdlog::level::err, "{}",
                Printable(error.what()));
  }
  if (nats_) lost_at_ = Clock::now();
  nats_.reset();
  problem_ = error;
  changed_.notify_all();
}

void ClusterJournal::Run() {
  while (!stopping_) {
    try {
      Follow(std::make_shared<Nats>(options_));
    } catch (const Error& error) {
      Lose(nullptr, error);
    } catch (const std::exception& error) {
      Lose(nullptr, Error(ErrorCode::kInternal, error.what()));
    }
    Report();
    Lock lock(mutex_);
    changed_.wait_for(lock, kRetryInterval, [this] { return stopping_.load(); });
  }
  const Lock lock(mutex_);
  nats_.reset();
}

StreamState ClusterJournal::Join(Nats& nats) {
  std::optional<StreamState> log = nats.FindStream(kLogStream);
  if (!log && position_.log_id().empty()) {
    Lock lock(mutex_);
    const bool patient = Clock::now() - lost_at_ < kPatienceForALeader;
    lock.unlock();
    MakeLog(nats, options_, patient);
    log = nats.FindStream(kLogStream);
    if (!log) throw Error(ErrorCode::kUnavailable, "cannot find the new log in NATS yet");
  }
  CheckLogContinues(log, position_);
  StreamState state = log.value_or(StreamState());
  if (state.last < position_.sequence()) {
    // A new leader may lag for a moment.
    if (!short_since_) short_since_ = Clock::now();
    if (Clock::now() - *short_since_ > kPatienceForALeader) ThrowLogLostItsEnd();
    const Lock lock(mutex_);
    last_hope_ = Clock::now();
    throw Error(ErrorCode::kUnavailable, "cannot follow the log: it ends before this node's data");
  }
  short_since_.reset();
  if (position_.sequence() >= state.first) {
    const std::optional<NatsMessage> last = nats.Read(kLogStream, position_.sequence());
    if (last && last->id != position_.message_id()) ThrowLogLostItsEnd();
  }
  if (position_.last_skipped() > 0 && nats.Read(kLogStream, position_.last_skipped())) {
    throw Error(ErrorCode::kFailedPrecondition,
                "NATS has brought back an entry that it had refused: replace this node");
  }
  passed_ = position_.sequence();
  position_.set_log_id(state.description);
  return state;
}

void ClusterJournal::Follow(const std::shared_ptr<Nats>& nats) {
  const auto echoes = nats->Subscribe(kLogEchoSubject);
  const StreamState log = Join(*nats);
  ApplyUpTo(*nats, log.last);
  if (stopping_) return;
  position_.set_has_caught_up(true);
  Batch batch;
  ReplicaStore::PutPosition(position_, batch);
  database_.Write(batch);
  spdlog::info("following the log from entry {}; it has {} replicas", position_.sequence(),
               log.replicas);
  bool first = false;
  {
    const Lock lock(mutex_);
    nats_ = nats;
    log_id_ = position_.log_id();
    problem_.reset();
    first = !std::exchange(has_caught_up_, true);
    changed_.notify_all();
  }
  if (first) AdjustLog(*nats, options_, log);

  // Echoes only save a round trip. Whatever they miss is read from the stream.
  for (auto poll_at = Clock::now(); !stopping_ && connection() == nats;) {
    if (Clock::now() >= poll_at) {
      const std::optional<StreamState> now = nats->FindStream(kLogStream);
      CheckLogContinues(now, position_);
      ApplyUpTo(*nats, now.value_or(log).last);
      poll_at = Clock::now() + kPollInterval;
    }
    const bool holding = holds_changes();
    if (holding) PublishHeld(*nats);
    auto echo = echoes->Next(holding ? 0ms : 100ms);
    for (int left = 4 * kMostPublishedAtOnce; echo; echo = echoes->Next(0ms)) {
      if (echo->sequence > passed_) ApplyUpTo(*nats, echo->sequence - 1);
      if (echo->sequence == passed_ + 1) ApplyEntry(*echo);
      if (--left == 0) break;
    }
    Report();
  }
}

void ClusterJournal::ApplyUpTo(Nats& nats, uint64_t sequence) {
  last_known_ = std::max(last_known_, sequence);
  while (passed_ < sequence && !stopping_) {
    const std::optional<NatsMessage> message = nats.Read(kLogStream, passed_ + 1);
    message ? ApplyEntry(*message) : PassRefused(nats);
    Report();
  }
}

// At its account's limit, a single server stores a message, deletes it, and refuses it. The number
// stays empty. That is not saved until an entry follows, since a crash of NATS may undo the
// deletion.
void ClusterJournal::PassRefused(Nats& nats) {
  const std::optional<StreamState> found = nats.FindStream(kLogStream);
  CheckLogContinues(found, position_);
  const StreamState log = found.value_or(StreamState());
  if (log.replicas > 1 || log.damaged || log.last <= passed_)
    throw Error(ErrorCode::kUnavailable,
                fmt::format("cannot find entry {} of the log", passed_ + 1));
  const Lock lock(mutex_);
  applied_ = ++passed_;
  changed_.notify_all();
}

void ClusterJournal::ApplyEntry(const NatsMessage& message) {
  const auto entry = DecodeMessage<internal::Entry>(message.data);
  internal::Position next = position_;
  next.set_sequence(message.sequence);
  next.set_message_id(message.id);
  if (message.sequence > position_.sequence() + 1) next.set_last_skipped(message.sequence - 1);
  Batch batch;
  ReplicaStore::PutPosition(next, batch);
  const std::optional<internal::Change> change = store_.Assemble(entry, batch);
  CheckRules(entry, change);

  Lock lock(mutex_);
  const bool awaited = awaited_.contains(entry.id());
  // Its writer gave up waiting, but the log did get it.
  const bool held = change && held_ > 0 && store_.IsHeld(entry.id());
  lock.unlock();
  if (held) ReplicaStore::Release(entry.id(), batch);
  std::optional<ChangeResult> result;
  if (change) {
    result = Apply(*change, std::move(batch), awaited);
  } else {
    database_.Write(batch, Database::Durability::kBuffered);
  }
  position_ = next;
  passed_ = message.sequence;

  lock.lock();
  applied_ = message.sequence;
  last_hope_ = Clock::now();
  held_ -= static_cast<int>(held);
  if (const auto waiter = awaited_.find(entry.id()); waiter != awaited_.end()) {
    waiter->second = std::move(result);
  } else if (change && awaited && store_.IsHeld(entry.id())) {
    Release(entry.id());
  }
  changed_.notify_all();
}

void ClusterJournal::PublishHeld(Nats& nats) {
  int left = kMostPublishedAtOnce;
  store_.ScanHeld([&](const std::string& id, const internal::Change& change) {
    AppendChange(nats, id, change);
    const Lock lock(mutex_);
    Release(id);
    return --left > 0 && !stopping_;
  });
}

void ClusterJournal::Release(const std::string& id) {
  Batch batch;
  ReplicaStore::Release(id, batch);
  database_.Write(batch, Database::Durability::kBuffered);
  --held_;
}

void ClusterJournal::Report() {
  const Lock lock(mutex_);
  metrics_.SetLog({.connected = nats_ != nullptr,
                   .applied = applied_,
                   .lag = last_known_ - std::min(last_known_, applied_),
                   .held = held_});
}

}  // namespace barkprint::inline cluster
