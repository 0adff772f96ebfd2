#include "server/cluster/cluster_publisher.h"

#include <google/protobuf/util/json_util.h>
#include <spdlog/spdlog.h>

#include "core/base/text.h"
#include "server/cluster/log_stream.h"
#include "server/log/present.h"

namespace barkprint::inline cluster {
namespace {

using namespace std::chrono_literals;

constexpr const char* kHeartbeatSubject = "barkprint.internal.nodes";
constexpr const char* kPlaysStream = "BARKPRINT_PLAYS";
constexpr const char* kPlaysSubject = "barkprint.plays";

constexpr auto kHeartbeatInterval = 1s;
constexpr auto kHeartbeatLife = 3s;
constexpr auto kTick = 100ms;
constexpr size_t kMostHeartbeatBytes = size_t{256} << 10;
constexpr int kMostReadAtOnce = 500;

// Longer than a node keeps its changes, so that none that was published is taken for new.
constexpr int kPlaysKeepDays = 31;

std::string JsonOf(uint64_t number, const v1::SegmentChange& change) {
  internal::PlayNews news;
  news.set_number(number);
  news.set_type(change.type());
  *news.mutable_segment() = change.segment();
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(news, &json, options).ok())
    throw Error(ErrorCode::kInternal, "a play could not be written as JSON");
  return json;
}

}  // namespace

ClusterPublisher::ClusterPublisher(const ClusterJournal& journal, const Database& database,
                                   LiveStations& stations)
    : journal_(journal),
      database_(database),
      plays_(database),
      live_stations_(stations),
      thread_([this] { Run(); }) {}

ClusterPublisher::~ClusterPublisher() {
  stopping_ = true;
  thread_.join();
}

void ClusterPublisher::Run() {
  std::string last_problem;
  while (!stopping_) {
    try {
      if (const std::shared_ptr<Nats> nats = journal_.connection()) Serve(nats);
    } catch (const std::exception& error) {
      if (std::exchange(last_problem, error.what()) != error.what())
        spdlog::warn("plays are published late: {}", Printable(error.what()));
    }
    std::this_thread::sleep_for(kTick);
  }
}

void ClusterPublisher::Serve(const std::shared_ptr<Nats>& nats) {
  const auto heartbeats = nats->Subscribe(kHeartbeatSubject);
  outranked_until_ = Clock::now() + kHeartbeatLife;  // Listen first.
  Clock::time_point beat_at = Clock::now();
  std::optional<uint64_t> published;
  while (!stopping_ && journal_.connection() == nats) {
    // After a pause, another node will have taken over.
    if (Clock::now() > beat_at + kHeartbeatInterval) published.reset();
    if (Clock::now() >= beat_at) {
      SendHeartbeat(*nats);
      beat_at = Clock::now() + kHeartbeatInterval;
    }
    const bool has_work = published.value_or(UINT64_MAX) < plays_.LastChange();
    auto beat = heartbeats->Next(has_work ? 0ms : kTick);
    for (; beat; beat = heartbeats->Next(0ms)) Hear(*beat);
    if (Clock::now() < outranked_until_) {
      published.reset();
    } else {
      const std::optional<uint64_t> last = published ? published : LastPublished(*nats);
      if (last) published = PublishAfter(*nats, *last);
    }
  }
}

void ClusterPublisher::SendHeartbeat(Nats& nats) {
  internal::Heartbeat beat;
  beat.set_node(journal_.node());
  size_t bytes = 0;
  for (v1::Station& station : live_stations_.Active()) {
    if (bytes > kMostHeartbeatBytes) {
      nats.Broadcast(kHeartbeatSubject, beat.SerializeAsString());
      beat.clear_stations();
      bytes = 0;
    }
    bytes += station.ByteSizeLong();
    *beat.add_stations() = std::move(station);
  }
  nats.Broadcast(kHeartbeatSubject, beat.SerializeAsString());
}

void ClusterPublisher::Hear(const NatsMessage& message) {
  internal::Heartbeat beat;
  if (!beat.ParseFromString(message.data) || beat.node() == journal_.node()) return;
  if (beat.node() < journal_.node()) outranked_until_ = Clock::now() + kHeartbeatLife;
  for (const v1::Station& station : beat.stations()) live_stations_.NoteRemote(station);
}

std::optional<uint64_t> ClusterPublisher::LastPublished(Nats& nats) const {
  const std::optional<StreamState> log = nats.FindStream(kLogStream);
  if (!log) throw Error(ErrorCode::kUnavailable, "cannot find the log");
  const StreamSpec spec{.name = kPlaysStream,
                        .description = log->description,
                        .subject = kPlaysSubject,
                        .replicas = log->replicas,
                        .keep_days = kPlaysKeepDays};
  const std::optional<StreamState> plays = nats.FindStream(kPlaysStream);
  if (!plays && nats.MakeStream(spec) != Nats::Made::kYes)
    throw Error(ErrorCode::kUnavailable, "NATS has too few servers for their stream");
  if (plays && (plays->replicas != spec.replicas || plays->description != spec.description))
    nats.ChangeStream(spec);
  // An earlier log's numbers mean nothing. After a power cut, NATS may have kept plays whose
  // numbers the log has given to others since.
  const std::string prefix = journal_.log_id() + ".";
  const uint64_t expired = plays_.LastExpiredChange();
  for (auto last = nats.ReadLast(kPlaysStream, kPlaysSubject); last && last->id.starts_with(prefix);
       last = last->sequence > 1 ? nats.Read(kPlaysStream, last->sequence - 1) : std::nullopt) {
    const uint64_t number = std::stoull(last->id.substr(prefix.size()));
    if (number > plays_.LastChange()) return std::nullopt;
    if (number <= expired) break;
    if (MessageIdOf(number).starts_with(last->id)) return number;
  }
  return expired;
}

std::string ClusterPublisher::MessageIdOf(uint64_t number) const {
  return fmt::format("{}.{}.{}", journal_.log_id(), number,
                     ToHex(plays_.FindStampOfChange(number).value_or("")));
}

uint64_t ClusterPublisher::PublishAfter(Nats& nats, uint64_t number) const {
  if (number >= plays_.LastChange()) return number;
  int left = kMostReadAtOnce;
  const auto deadline = Clock::now() + kHeartbeatInterval / 2;
  plays_.ScanChanges(number, [&](uint64_t next, Micros /*time*/, v1::SegmentChange change) {
    if (change.segment().kind() == v1::Segment::KIND_PLAY) {
      Present(database_, "", change);
      nats.Append(kPlaysSubject, MessageIdOf(next), JsonOf(next, change));
    }
    number = next;
    return --left > 0 && Clock::now() < deadline;
  });
  return number;
}

}  // namespace barkprint::inline cluster
