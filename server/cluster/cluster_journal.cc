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
constexpr auto kPatienceWithAShortLog = 3s;  // A new leader may lag for a moment.
constexpr auto kTimeUntilSynced =
    180s;  // NATS syncs every two minutes, unless it is told otherwise.
constexpr Micros kAgeOfSynced = 1800 * kMicrosPerSecond;  // By two clocks, which may disagree.
constexpr int kMostPublishedAtOnce = 100;

Micros TimeOfId(const std::string& id) {
  return static_cast<Micros>(std::strtoull(id.substr(0, 16).c_str(), nullptr, 16));
}

bool IsPassing(const Error& error) {
  return error.code() == ErrorCode::kUnavailable || error.code() == ErrorCode::kLimitExceeded;
}

}  // namespace

ClusterJournal::ClusterJournal(Database& database, NatsOptions options, Metrics& metrics)
    : Journal(database),
      database_(database),
      store_(database),
      tail_(database),
      options_(std::move(options)),
      metrics_(metrics),
      node_(RandomId().substr(0, 16)) {
  if (const int64_t changes = tail_.Rewind(); changes > 0)
    spdlog::warn("{} changes that NATS lost will be submitted again", changes);
  position_ = store_.FindPosition().value_or(internal::Position());
  applied_ = last_known_ = position_.sequence();
  store_.ScanHeld([this](const std::string& id, const internal::Change& /*change*/) {
    const Lock lock(mutex_);
    ++held_;
    last_id_time_ = TimeOfId(id);
    return true;
  });
  Report();
}

void ClusterJournal::Start(const CancelCheck& cancelled) {
  const bool can_serve_alone = position_.has_caught_up();
  thread_ = std::thread([this] { Run(); });
  Lock lock(mutex_);
  while (!has_caught_up_ && !must_start_anew_) {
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

ClusterJournal::Standing ClusterJournal::standing() const {
  const Lock lock(mutex_);
  return {standing_.position, nats_ != nullptr, standing_.last_known};
}

bool ClusterJournal::AwaitCatalogOf(const internal::Position& other, bool is_following) {
  Lock lock(mutex_);
  return changed_.wait_for(lock, kPollInterval, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    const internal::Position& own = standing_.position;
    return own.log_id() == other.log_id() &&
           (own.catalog_message_id() == other.catalog_message_id() ||
            (is_following && nats_ && own.catalog_sequence() > other.catalog_sequence()));
  });
}

void ClusterJournal::ShortenTail() {
  Lock lock(mutex_);
  if (!nats_ || (tail_mark_ && Clock::now() < tail_mark_->second + kTimeUntilSynced)) return;
  const auto synced = std::exchange(tail_mark_, std::pair(applied_, Clock::now()));
  lock.unlock();
  if (synced) tail_.ForgetUpTo(synced->first);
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
  tail_mark_.reset();
  problem_ = error;
  changed_.notify_all();
}

void ClusterJournal::Run() {
  while (!stopping_ && !must_start_anew_) {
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
  CheckNothingLost(nats, state);
  if (position_.last_skipped() > 0 && nats.Read(kLogStream, position_.last_skipped())) {
    throw Error(ErrorCode::kFailedPrecondition,
                "NATS has brought back an entry that it had refused: replace this node");
  }
  passed_ = position_.sequence();
  position_.set_log_id(state.description);
  return state;
}

void ClusterJournal::CheckNothingLost(Nats& nats, const StreamState& log) {
  if (log.last >= position_.sequence()) {
    short_since_.reset();
  } else if (!short_since_ || Clock::now() - *short_since_ < kPatienceWithAShortLog) {
    short_since_ = short_since_.value_or(Clock::now());
    const Lock lock(mutex_);
    last_hope_ = Clock::now();
    throw Unavailable("cannot follow the log: it ends before this node's data");
  }
  const auto is_in_log = [&](const internal::Position& position) {
    if (position.sequence() > log.last) return false;
    const auto entry = position.sequence() >= std::max<uint64_t>(log.first, 1)
                           ? nats.Read(kLogStream, position.sequence())
                           : std::nullopt;
    return !entry || entry->id == position.message_id();
  };
  internal::Position kept = position_;
  while (!is_in_log(kept)) {
    const std::optional<internal::TailEntry> lost = tail_.Find(kept.sequence());
    if (!lost) ThrowLogLostItsEnd();
    kept = lost->before();
  }
  if (kept.sequence() == position_.sequence()) return;
  tail_.PlanRewind(kept.sequence());
  must_start_anew_ = true;
  throw Unavailable(fmt::format(
      "NATS has lost the log's entries after {}, as in a power cut: starting anew to recover them",
      kept.sequence()));
}

void ClusterJournal::Follow(const std::shared_ptr<Nats>& nats) {
  const auto echoes = nats->Subscribe(kLogEchoSubject);
  const StreamState log = Join(*nats);
  ApplyUpTo(*nats, log.last);
  // Recovered changes come before any new one.
  if (holds_changes()) {
    while (holds_changes() && !stopping_) PublishHeld(*nats);
    ApplyUpTo(*nats, nats->FindStream(kLogStream).value_or(log).last);
  }
  if (stopping_) return;
  Report();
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
  const std::optional<internal::Change> change = store_.Assemble(entry, batch);
  CheckRules(entry, change);
  if (change && change->has_put_track()) {
    next.set_catalog_sequence(message.sequence);
    next.set_catalog_message_id(message.id);
  }
  ReplicaStore::PutPosition(next, batch);
  const auto keep_in_tail = [&](Batch& all) {
    if (message.stored_at > 0 && message.stored_at < Now() - kAgeOfSynced) return;
    internal::TailEntry kept;
    *kept.mutable_before() = position_;
    kept.set_id(entry.id());
    if (change) *kept.mutable_change() = *change;
    tail_.Keep(message.sequence, std::move(kept), all);
  };

  Lock lock(mutex_);
  // Held changes go out by their ids, so none may sort before one that it has seen.
  last_id_time_ = std::max(last_id_time_, TimeOfId(entry.id()));
  const bool awaited = awaited_.contains(entry.id());
  // Its writer gave up waiting, but the log did get it.
  const bool held = change && held_ > 0 && store_.IsHeld(entry.id());
  lock.unlock();
  if (held) ReplicaStore::Release(entry.id(), batch);
  std::optional<ChangeResult> result;
  if (change) {
    result = Apply(*change, std::move(batch), awaited, keep_in_tail);
  } else {
    keep_in_tail(batch);
    database_.Write(batch, Database::Durability::kBuffered);
  }
  position_ = next;
  passed_ = message.sequence;

  lock.lock();
  applied_ = message.sequence;
  standing_.position = position_;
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
  standing_ = {.position = position_, .last_known = std::max(last_known_, applied_)};
  metrics_.SetLog({.connected = nats_ != nullptr,
                   .applied = applied_,
                   .lag = last_known_ - std::min(last_known_, applied_),
                   .held = held_});
}

}  // namespace barkprint::inline cluster
