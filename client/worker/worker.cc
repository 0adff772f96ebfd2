#include "client/worker/worker.h"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <random>
#include <set>

#include "client/net/url.h"
#include "client/remote/station_calls.h"
#include "core/base/text.h"
#include "core/base/waiting.h"

namespace barkprint::inline worker {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kAskingInterval{700};
constexpr std::chrono::seconds kPatience{3};
constexpr std::chrono::seconds kListingInterval{10};
constexpr std::chrono::milliseconds kTendingInterval{50};

std::string NewWorkerId() {
  std::array<char, 64> host{};
  gethostname(host.data(), host.size() - 1);
  return fmt::format("{}-{}-{:04x}", Printable(host.data()), getpid(),
                     std::random_device{}() & 0xFFFF);
}

class Worker {
 public:
  Worker(const Connection& connection, const WorkerOptions& options, StationSet& stations)
      : connection_(connection), options_(options), stations_(stations) {}

  void Run() {
    options_.tell("working as " + id_);
    for (; !stations_.ending(); Sleep(kAskingInterval, connection_.cancelled())) {
      if (const auto leased = Ask(/*leaving=*/false)) Take(*leased);
      stations_.Tend();
    }
    // First, so that another worker has them while their last segments are stored.
    Ask(/*leaving=*/true);
    while (stations_.Tend()) Sleep(kTendingInterval);
  }

 private:
  // The server's word is not taken for it, since this machine's files and devices are at stake.
  StationSource AllowedSourceOf(const v1::Station& station) {
    StationSource source = SourceOf(station.settings());
    std::erase_if(source.urls, [this](const std::string& url) {
      return !IsNetworkUrl(url) || !IsAllowed(url, options_.allowed_hosts);
    });
    if (!source.urls.empty()) {
      refused_.erase(station.name());
    } else if (refused_.insert(station.name()).second) {
      options_.tell(station.name() +
                    ": left to other workers, since --allow-host allows none of its URLs");
    }
    return source;
  }

  // Ahead of the leases, or it would be handed stations that other workers are hearing.
  void UpdateRefusals() {
    if ((options_.allowed_hosts.empty() && refused_.empty()) || Clock::now() < next_listing_)
      return;
    std::set<std::string> managed;
    for (const v1::Station& station : ListStations(connection_)) {
      if (!station.has_settings()) continue;
      managed.insert(station.name());
      AllowedSourceOf(station);
    }
    std::erase_if(refused_, [&](const std::string& name) { return !managed.contains(name); });
    next_listing_ = Clock::now() + kListingInterval;
  }

  std::optional<v1::LeaseStationsResponse> Ask(bool leaving) {
    v1::LeaseStationsRequest request;
    request.set_worker(id_);
    request.set_leaving(leaving);
    try {
      if (!leaving) UpdateRefusals();
      request.mutable_refused()->Add(refused_.begin(), refused_.end());
      auto rpc = connection_.Open(v1::kLeaseStations, [deadline = Clock::now() + kPatience] {
        return Clock::now() > deadline;
      });
      rpc.Write(request, /*last=*/true);
      auto response = rpc.Result();
      if (std::exchange(away_, false)) options_.tell("the server is back");
      return response;
    } catch (const Error& error) {
      if (error.code() == ErrorCode::kDenied && !leaving) throw;
      if (!std::exchange(away_, true))
        options_.tell(
            fmt::format("keeping the stations until the server answers: {}", error.what()));
      return std::nullopt;
    }
  }

  void Take(const v1::LeaseStationsResponse& leased) {
    std::map<std::string, StationSource> sources;
    for (const v1::Station& station : leased.stations()) {
      StationSource source = AllowedSourceOf(station);
      if (source.urls.empty()) continue;
      source.leased_name = station.name();
      sources[station.id()] = std::move(source);
    }

    stations_.Want(std::move(sources));
  }

  const Connection& connection_;
  const WorkerOptions& options_;
  StationSet& stations_;
  std::string id_ = NewWorkerId();

  std::set<std::string> refused_;
  Clock::time_point next_listing_;
  bool away_ = false;
};

}  // namespace

void RunWorker(const Connection& connection, const WorkerOptions& options, StationSet& stations) {
  Worker(connection, options, stations).Run();
}

}  // namespace barkprint::inline worker
