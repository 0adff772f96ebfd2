#include "server/shards/switchboard.h"

#include <fmt/core.h>

#include "core/search/whole_index.h"

namespace barkprint::inline shards {
namespace {

using namespace std::chrono_literals;

constexpr const char* kHoldersSubject = "barkprint.internal.holders";
constexpr auto kAnnouncingInterval = 1s;
constexpr auto kListeningTick = 50ms;
constexpr auto kReconnectingInterval = 250ms;
constexpr auto kTimeToAnnounce = 300ms;
constexpr auto kTimeToComeBack = 1500ms;  // For a node whose NATS server has died.
constexpr auto kLongestWithoutEcho = 5s;

SteadyTime SteadyNow() { return std::chrono::steady_clock::now(); }

}  // namespace

// Hands one subscription's messages to the receiver, on a thread of its own.
class Switchboard::Listener {
 public:
  Listener(Switchboard* board, const std::shared_ptr<Nats>& nats, const Address& address)
      : thread_([this, board, nats,
                 requests = nats->Subscribe(SubjectOf(address), address.node.empty())]() mutable {
          try {
            while (!stopping_) {
              std::optional<NatsMessage> request = requests->Next(kListeningTick);
              const Lock lock(board->receiver_mutex_);
              if (request && board->receiver_) board->receiver_(nats, std::move(*request));
            }
          } catch (const Error&) {
            stopping_ = true;  // The attending thread meets the same failure.
          }
          requests.reset();
        }) {}

  ~Listener() {
    stopping_ = true;
    thread_.join();
  }

 private:
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

Switchboard::Switchboard(NatsOptions options, const ClusterJournal& journal, std::string name,
                         ShardSet wanted)
    : options_(std::move(options)),
      journal_(journal),
      name_(std::move(name)),
      wanted_(wanted),
      thread_([this] { Run(); }) {}

Switchboard::~Switchboard() {
  stopping_ = true;
  thread_.join();
}

void Switchboard::Serve(ShardSet shards, Receiver receiver) {
  {
    const Lock lock(receiver_mutex_);
    receiver_ = std::move(receiver);
  }
  Lock lock(mutex_);
  served_ = shards;
  changed_.wait_for(lock, kTimeToAnnounce, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return !nats_ ||
           std::ranges::count(roster_.HoldersOf(shards, SteadyNow()), journal_.node()) > 0;
  });
}

ShardSet Switchboard::served() const {
  const Lock lock(mutex_);
  return served_;
}

std::shared_ptr<Nats> Switchboard::connection() const {
  const Lock lock(mutex_);
  return nats_;
}

std::optional<Error> Switchboard::problem() const {
  const Lock lock(mutex_);
  return problem_;
}

Roster Switchboard::roster() const {
  const Lock lock(mutex_);
  return roster_;
}

std::shared_ptr<Nats> Switchboard::AwaitConnection() const {
  Lock lock(mutex_);
  changed_.wait_for(lock, kTimeToComeBack,
                    [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return nats_ || problem_; });
  return nats_;
}

Roster Switchboard::Survey() {
  const std::shared_ptr<Nats> nats = AwaitConnection();
  if (!nats) throw problem().value_or(Unavailable("NATS does not answer"));
  internal::Holder nobody;
  nobody.set_hello(true);
  nats->Broadcast(kHoldersSubject, nobody.SerializeAsString());
  std::this_thread::sleep_for(kTimeToAnnounce);
  ForgetTheDead(*nats);
  return roster();
}

std::vector<std::pair<ShardSet, Address>> Switchboard::Divide(ShardSet shards) const {
  Lock lock(mutex_);
  const SteadyTime deadline = upset_at_ + kTimeToComeBack;
  changed_.wait_until(lock, deadline, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return nats_ && roster_.Missing(shards, SteadyNow()).empty();
  });
  if (!nats_) throw MissingShards(shards, problem_ ? problem_->what() : "NATS does not answer");
  const SteadyTime now = SteadyNow();
  if (const ShardSet missing = roster_.Missing(shards, now); !missing.empty())
    throw MissingShards(missing, "no node serves them");
  return roster_.Divide(shards, now);
}

void Switchboard::Forget(const Address& address) {
  const Lock lock(mutex_);
  roster_.Forget(address);
  upset_at_ = SteadyNow();
}

std::string Switchboard::SubjectOf(const Address& address) {
  return address.node.empty() ? "barkprint.internal.shards." + address.range.Text()
                              : "barkprint.internal.holder." + address.node;
}

std::string Switchboard::NewInbox() {
  return fmt::format("barkprint.internal.replies.{}.{}", journal_.node(), ++inboxes_);
}

void Switchboard::Run() {
  while (!stopping_) {
    try {
      Attend(std::make_shared<Nats>(options_));
    } catch (const Error& error) {
      Lock lock(mutex_);
      if (std::exchange(nats_, nullptr)) upset_at_ = SteadyNow();
      problem_ = error;
      changed_.notify_all();
      lock.unlock();
      std::this_thread::sleep_for(kReconnectingInterval);
    }
  }
}

void Switchboard::Attend(const std::shared_ptr<Nats>& nats) {
  const auto announcements = nats->Subscribe(kHoldersSubject);
  const Listener own(this, nats, {.node = journal_.node()});
  std::optional<Listener> range;
  ShardSet announced;
  Announce(*nats, announced, /*hello=*/true);
  {
    const Lock lock(mutex_);
    nats_ = nats;
    problem_.reset();
    heard_itself_at_ = upset_at_ = SteadyNow();
    changed_.notify_all();
  }
  for (SteadyTime due = SteadyNow(); !stopping_;) {
    bool asked = false;
    for (auto message = announcements->Next(kListeningTick); message;
         message = announcements->Next(0ms))
      asked = Hear(*message) || asked;
    if (SteadyNow() - heard_itself_at_ > kLongestWithoutEcho)
      throw Unavailable("NATS does not answer");
    if (const ShardSet now = served(); now != announced) {
      range.reset();
      if (!now.empty()) range.emplace(this, nats, Address{now});
      announced = now;
      asked = true;
    }
    if (asked || SteadyNow() >= due) Announce(*nats, announced, /*hello=*/false);
    if (SteadyNow() >= due) {
      ForgetTheDead(*nats);
      due = SteadyNow() + kAnnouncingInterval;
    }
  }
  internal::Holder gone;
  gone.set_node(journal_.node());
  nats->Broadcast(kHoldersSubject, gone.SerializeAsString());
}

void Switchboard::Announce(Nats& nats, ShardSet served, bool hello) const {
  const ClusterJournal::Standing standing = journal_.standing();
  internal::Holder holder;
  holder.set_node(journal_.node());
  holder.set_name(name_);
  holder.set_served(served.bits);
  holder.set_wanted(wanted_.bits);
  holder.set_following(standing.following);
  holder.set_applied(standing.position.sequence());
  holder.set_last_known(std::max(standing.last_known, holder.applied()));
  holder.set_hello(hello);
  nats.Broadcast(kHoldersSubject, holder.SerializeAsString());
}

bool Switchboard::Hear(const NatsMessage& message) {
  internal::Holder holder;
  if (!holder.ParseFromString(message.data)) return false;
  if (holder.node() == journal_.node()) heard_itself_at_ = SteadyNow();
  const Lock lock(mutex_);
  roster_.Hear(holder, SteadyNow());
  changed_.notify_all();
  return holder.hello();
}

// NATS says at once when nobody listens. A node that hangs is still there.
void Switchboard::ForgetTheDead(Nats& nats) {
  for (const std::string& node : roster().Silent(SteadyNow())) {
    const std::string inbox = NewInbox();
    const auto replies = nats.Subscribe(inbox);
    nats.Request(SubjectOf({.node = node}), inbox, "");
    if (replies->Next(kListeningTick).value_or(NatsMessage()).is_unanswered) {
      const Lock lock(mutex_);
      roster_.Forget({.node = node});
    }
  }
}

}  // namespace barkprint::inline shards
