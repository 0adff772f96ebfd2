#include "server/shards/asking.h"

#include "core/search/whole_index.h"
#include "core/store/records.h"

namespace barkprint::inline shards {
namespace {

using namespace std::chrono_literals;

constexpr auto kTimeBeforeHedging = 500ms;
constexpr auto kTimeAfterARefusal = 1500ms;  // For another holder to answer.
constexpr auto kTimeBeforeResending = 3s;    // A holder at work says so each second.
constexpr auto kTimeBeforeGivingUp = 9s;

}  // namespace

Asking::Asking(Switchboard& board, Metrics& metrics, ShardSet shards,
               internal::ShardRequest request, std::string node)
    : board_(board), metrics_(metrics), request_(std::move(request)), node_(std::move(node)) {
  Send(shards);
}

void Asking::Send(ShardSet shards) {
  ClusterJournal::Standing standing = board_.journal().standing();
  *request_.mutable_position() = std::move(standing.position);
  request_.set_following(standing.following);
  std::vector<std::pair<ShardSet, Address>> division = {{shards, {.node = node_}}};
  try {
    if (node_.empty()) division = board_.Divide(shards);
  } catch (const MissingShards&) {
    metrics_.CountShardRequest("missing");
    throw;
  }
  for (const auto& [some, address] : division) {
    Part& part = parts_.emplace_back(Part{some, address, board_.connection(), board_.NewInbox(),
                                          nullptr, std::chrono::steady_clock::now()});
    try {
      if (!part.nats) continue;
      part.replies = part.nats->Subscribe(part.inbox);
      Post(part, address);
    } catch (const Error& error) {
      cause_ = error.what();
      part.replies.reset();
    }
  }
}

void Asking::Post(const Part& part, const Address& address) {
  request_.set_shards(part.shards.bits);
  part.nats->Request(Switchboard::SubjectOf(address), part.inbox, request_.SerializeAsString());
}

std::vector<internal::ShardReply> Asking::Wait(const CancelCheck& cancelled) {
  std::vector<internal::ShardReply> replies;
  deadline_ = std::chrono::steady_clock::now() + kTimeBeforeGivingUp;
  for (; !parts_.empty(); parts_.pop_front()) {
    const Part& part = parts_.front();
    std::optional<internal::ShardReply> reply;
    try {
      if (part.replies) reply = Await(part, cancelled);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      cause_ = error.what();
    }
    if (reply) {
      metrics_.CountShardRequest("answered");
      replies.push_back(std::move(*reply));
    } else if (std::chrono::steady_clock::now() < std::min(deadline_, give_up_at_)) {
      std::this_thread::sleep_until(part.sent_at + 50ms);
      Send(part.shards);
    } else {
      metrics_.CountShardRequest("missing");
      throw MissingShards(part.shards, cause_);
    }
  }
  return replies;
}

std::optional<internal::ShardReply> Asking::Await(const Part& part, const CancelCheck& cancelled) {
  bool hedged = !node_.empty();
  bool was_refused = false;
  for (SteadyTime heard_at = std::chrono::steady_clock::now();;) {
    ThrowIfCancelled(cancelled);
    const std::optional<NatsMessage> message = part.replies->Next(50ms);
    const SteadyTime now = std::chrono::steady_clock::now();
    bool refused = false;
    if (message && message->is_unanswered) {
      if (hedged) continue;  // NATS does not say which of them.
      board_.Forget(part.address);
      return std::nullopt;
    }
    if (message) {
      auto reply = DecodeMessage<internal::ShardReply>(message->data);
      refused = reply.has_refusal();
      if (!refused && !reply.still_working()) return reply;
      if (refused) {
        cause_ = reply.refusal();
        was_refused = true;
        heard_at = now;
        give_up_at_ = std::min(give_up_at_, now + kTimeBeforeGivingUp);
      } else {
        heard_at = now;
        deadline_ = now + kTimeBeforeGivingUp;
      }
    }
    if (now - heard_at > (was_refused ? kTimeAfterARefusal : kTimeBeforeResending))
      return std::nullopt;
    if (hedged || (!refused && now - part.sent_at < kTimeBeforeHedging)) continue;
    hedged = true;
    const std::vector<std::string> holders = board_.roster().HoldersOf(part.shards, now);
    if (holders.empty() && refused) return std::nullopt;
    if (holders.size() > 1) metrics_.CountShardRequest("hedged");
    // The one that has it already passes over it.
    for (const std::string& node : holders) Post(part, {.node = node});
  }
}

}  // namespace barkprint::inline shards
