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
  SteadyTime hedge_at = part.sent_at + kTimeBeforeHedging;
  for (SteadyTime resend_at = std::chrono::steady_clock::now() + kTimeBeforeResending;;) {
    ThrowIfCancelled(cancelled);
    const NatsMessage message = part.replies->Next(50ms).value_or(NatsMessage());
    const SteadyTime now = std::chrono::steady_clock::now();
    // After a hedge, NATS does not say which of the requests it was.
    if (message.is_unanswered && !hedged) {
      board_.Forget(part.address);
      return std::nullopt;
    }
    auto reply = DecodeMessage<internal::ShardReply>(message.data);
    if (reply.has_round() || reply.has_data()) return reply;
    if (reply.has_refusal()) {
      cause_ = reply.refusal();
      give_up_at_ = std::min(give_up_at_, now + kTimeBeforeGivingUp);
      hedge_at = now;
      resend_at = now + kTimeAfterARefusal;
    } else if (reply.still_working()) {
      deadline_ = now + kTimeBeforeGivingUp;
      resend_at = now + kTimeBeforeResending;
    }
    if (now > resend_at) return std::nullopt;
    if (now >= hedge_at && !std::exchange(hedged, true) && !Hedge(part) && reply.has_refusal())
      return std::nullopt;
  }
}

// The holder that has it already passes over it.
bool Asking::Hedge(const Part& part) {
  const std::vector<std::string> holders =
      board_.roster().HoldersOf(part.shards, std::chrono::steady_clock::now());
  if (holders.size() > 1) metrics_.CountShardRequest("hedged");
  for (const std::string& node : holders) Post(part, {.node = node});
  return !holders.empty();
}

}  // namespace barkprint::inline shards
