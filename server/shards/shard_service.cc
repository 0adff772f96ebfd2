#include "server/shards/shard_service.h"

#include <spdlog/spdlog.h>

#include "core/store/records.h"
#include "server/shards/round_codec.h"

namespace barkprint::inline shards {
namespace {

void Reply(Nats& nats, const std::string& subject, const internal::ShardReply& reply) {
  try {
    nats.Broadcast(subject, reply.SerializeAsString());
  } catch (const Error& error) {
    spdlog::debug("a reply is lost, and will be asked for again: {}", error.what());
  }
}

}  // namespace

ShardService::ShardService(Switchboard& board, ClusterJournal& journal, const Database& database,
                           const Catalog& catalog, Metrics& metrics)
    : board_(board), journal_(journal), catalog_(catalog), metrics_(metrics), copies_(database) {}

ShardService::~ShardService() {
  stopping_ = true;
  board_.Serve({}, nullptr);
}

void ShardService::Serve(ShardSet shards) {
  served_ = shards;
  board_.Serve(shards, std::bind_front(&ShardService::Receive, this));
  Lock lock(mutex_);
  finished_.wait(lock, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return std::ranges::all_of(working_,
                               [&](const auto& work) { return shards.Covers(work.second.served); });
  });
}

void ShardService::Tend() {
  copies_.ForgetAbandoned();
  internal::ShardReply reply;
  reply.set_still_working(true);
  Lock lock(mutex_);
  const std::map<std::string, Work> working = working_;
  lock.unlock();
  for (const auto& [subject, work] : working) Reply(*work.nats, subject, reply);
}

void ShardService::Receive(const std::shared_ptr<Nats>& nats, NatsMessage message) {
  const Lock lock(mutex_);
  if (message.data.empty() || !working_.try_emplace(message.reply_to, Work{nats, served_}).second)
    return;
  pool_.Run([this, nats, message = std::move(message)] {
    internal::ShardReply reply;
    try {
      reply = Answer(DecodeMessage<internal::ShardRequest>(message.data));
    } catch (const std::exception& error) {
      reply.set_refusal(error.what());
    }
    Reply(*nats, message.reply_to, reply);
    const Lock done(mutex_);
    working_.erase(message.reply_to);
    finished_.notify_all();
  });
}

internal::ShardReply ShardService::Answer(const internal::ShardRequest& request) {
  if (request.has_copy()) return copies_.Answer(request.copy());
  const ShardSet shards{request.shards()};
  if (stopping_ || !served_.load().Covers(shards))
    throw Unavailable("their holder has given them up");
  // A node that copies a range does not follow yet. The audio's hash vouches for its key.
  const bool is_vouched = request.following() || !request.read().audio_sha256().empty();
  if (!journal_.AwaitCatalogOf(request.position(), is_vouched))
    throw Unavailable("their holder and this node are not at the same place in the log");
  internal::ShardReply reply;
  if (request.has_read()) {
    reply.set_data(Read(request.read()));
  } else if (request.has_round()) {
    *reply.mutable_round() = Search(request.round(), shards);
  } else {
    throw Unavailable("their holder is an older Barkprint");
  }
  return reply;
}

std::string ShardService::Read(const internal::ReadPieces& read) const {
  const TrackStore& tracks = catalog_.tracks();
  if (!read.audio_sha256().empty() &&
      tracks.Find(read.track()).value_or(v1::Track()).audio_sha256() != read.audio_sha256())
    return "";
  return tracks.ReadEncoded(read.track(), read.first(), read.end());
}

internal::RoundResult ShardService::Search(const internal::WindowRound& round,
                                           ShardSet shards) const {
  Fingerprint pieces;
  WindowRequest request = DecodeRound(round, pieces);
  StreamMemory memory;
  if (round.is_stream()) request.stream = &memory;
  request.options.cancelled = [this] { return stopping_.load(); };
  request.options.among.is_accounts = catalog_.census().TracksOf(round.account()).is_accounts;
  SearchStats stats;
  LocalShardSearch search({catalog_.own_index(), shards, round.whole_ticks()}, request, stats);
  internal::RoundResult result = RunRound(round, shards, search, pieces.front().first_tick());
  metrics_.CountSearch(stats);
  return result;
}

}  // namespace barkprint::inline shards
