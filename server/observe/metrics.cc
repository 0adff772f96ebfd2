#include "server/observe/metrics.h"
#include "core/base/mutex.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <atomic>
#include <filesystem>
#include <map>
#include <utility>

namespace barkprint::inline observe {
namespace {

using prometheus::Counter;
using prometheus::Family;
using prometheus::Gauge;
using prometheus::Histogram;

Histogram::BucketBoundaries Seconds() {
  return {0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 5, 30};
}

}  // namespace

struct Metrics::Families {
  template <typename Kind>
  Family<Kind>& Add(const std::string& name, const std::string& help) {
    return prometheus::detail::Builder<Kind>()
        .Name("barkprint_" + name)
        .Help(help)
        .Register(*registry);
  }

  std::shared_ptr<prometheus::Registry> registry = std::make_shared<prometheus::Registry>();
  Family<Counter>& requests = Add<Counter>("requests_total", "Finished calls, by gRPC status.");
  Family<Histogram>& request_time =
      Add<Histogram>("request_seconds", "Time from a call's start to its end.");
  Gauge& open_calls = Add<Gauge>("open_calls", "Calls in progress.").Add({});
  Family<Histogram>& stage_time =
      Add<Histogram>("stage_seconds", "Time that a request spent in a stage.");
  Family<Counter>& identifications = Add<Counter>("identifications_total", "Answered queries.");
  Family<Counter>& ingests = Add<Counter>("ingests_total", "Answered ingests.");
  Family<Counter>& plays =
      Add<Counter>("plays_total", "Plays that were added to the log, replaced or retracted.");
  Family<Gauge>& backup_age =
      Add<Gauge>("backup_age_seconds", "Time since this server last sent a whole backup.");
  std::atomic<Micros> backup_time = 0;
  Family<Counter>& rejections = Add<Counter>("partial_distance_rejections_total",
                                             "Candidates left by partial distance, by bark band.");
  Family<Counter>& finds =
      Add<Counter>("windows_found_total", "Matched windows, by the step that found them.");
  Gauge& tracks = Add<Gauge>("catalog_tracks", "Tracks in the catalog.").Add({});
  Gauge& catalog_time = Add<Gauge>("catalog_seconds", "Length of all tracks together.").Add({});
  Gauge& frames = Add<Gauge>("index_frames", "Frames in the prefilter's index.").Add({});
  Gauge& lists =
      Add<Gauge>("index_lists", "Inverted lists of the index: 0 while it is flat.").Add({});
  std::array<Counter*, kBands> rejections_by_band{};
  std::string folder ABSL_GUARDED_BY(stations_mutex);
  Gauge& disk_free = Add<Gauge>("disk_free_bytes", "Room left for the data directory.").Add({});
  Gauge& disk_total = Add<Gauge>("disk_total_bytes", "Size of the data directory's disk.").Add({});

  Family<Gauge>& log_connected =
      Add<Gauge>("log_connected", "1 while the replicated log can be read and written.");
  Family<Gauge>& log_applied =
      Add<Gauge>("log_applied_sequence", "The last entry of the log that this node has applied.");
  Family<Gauge>& log_lag =
      Add<Gauge>("log_lag_changes", "Entries of the log that this node has not applied.");
  Family<Gauge>& log_held =
      Add<Gauge>("log_held_changes", "Changes on this node's disk that wait for the log.");

  Family<Gauge>& shards_served =
      Add<Gauge>("shards_served", "Shards that this node answers for, of 64.");
  Family<Gauge>& shards_missing = Add<Gauge>("shards_missing", "Shards that no node answers for.");
  Family<Gauge>& shard_holders = Add<Gauge>("shard_holders", "Nodes that serve a range of shards.");
  std::map<std::string, Gauge*> ranges ABSL_GUARDED_BY(stations_mutex);
  Family<Counter>& shard_requests =
      Add<Counter>("shard_requests_total", "Requests to the holders of other ranges.");

  Family<Gauge>& connected =
      Add<Gauge>("station_connected", "1 while the station's stream is read.");
  Family<Gauge>& lag = Add<Gauge>("station_lag_seconds", "Age of the latest air that has arrived.");
  Family<Gauge>& silence =
      Add<Gauge>("station_silence_seconds", "For how long the air has been dead.");
  Family<Counter>& reconnects =
      Add<Counter>("station_reconnects_total", "Attempts to reach the stream again.");
  Mutex stations_mutex;
  std::map<std::string, StationSample> stations ABSL_GUARDED_BY(stations_mutex);
};

Metrics::Metrics() : families_(std::make_unique<Families>()) {
  for (int band = 0; band < kBands; ++band) {
    families_->rejections_by_band[band] =
        &families_->rejections.Add({{"band", std::to_string(band + 1)}});
  }
  for (const char* outcome : {"match", "no_match"})
    families_->identifications.Add({{"outcome", outcome}});
  for (const char* change : {"added", "replaced", "retracted"})
    families_->plays.Add({{"change", change}});
}

Metrics::~Metrics() = default;

std::string Metrics::Text() const {
  const Lock lock(families_->stations_mutex);
  for (const auto& [name, sample] : families_->stations) {
    const prometheus::Labels labels = {{"station", name}};
    families_->connected.Add(labels).Set(sample.connected ? 1 : 0);
    families_->lag.Add(labels).Set(
        std::max(0.0, ToSeconds(Now() - sample.heard_until.value_or(kEndOfTime))));
    families_->silence.Add(labels).Set(sample.silent_seconds);
  }
  if (const Micros time = families_->backup_time; time > 0)
    families_->backup_age.Add({}).Set(ToSeconds(Now() - time));
  std::error_code error;
  if (const auto space = std::filesystem::space(families_->folder, error); !error) {
    families_->disk_free.Set(static_cast<double>(space.available));
    families_->disk_total.Set(static_cast<double>(space.capacity));
  }
  return prometheus::TextSerializer().Serialize(families_->registry->Collect());
}

void Metrics::CountCall(const std::string& method, std::string_view status,
                        std::chrono::duration<double> time) {
  families_->requests.Add({{"method", method}, {"code", std::string(status)}}).Increment();
  families_->request_time.Add({{"method", method}}, Seconds()).Observe(time.count());
}

void Metrics::SetOpenCalls(int64_t calls) { families_->open_calls.Set(static_cast<double>(calls)); }

void Metrics::CountStage(const std::string& stage, std::chrono::duration<double> time) {
  families_->stage_time.Add({{"stage", stage}}, Seconds()).Observe(time.count());
}

void Metrics::CountSearch(const SearchStats& stats) {
  static constexpr std::array<const char*, kStages> kNames = {
      "prefilter", "rerank", "verify", "scan", "peaks", "follow", "log"};
  for (size_t stage = 0; stage < kStages; ++stage) {
    if (stats.time[stage].count() > 0) CountStage(kNames[stage], stats.time[stage]);
  }
  static constexpr std::array<const char*, kRoutes> kSteps = {
      "votes", "cross_entropy", "other_candidates", "peaks", "scan", "second_pass", "short_scan"};
  for (size_t route = 0; route < kRoutes; ++route) {
    if (stats.found_by[route] > 0)
      families_->finds.Add({{"step", kSteps[route]}})
          .Increment(static_cast<double>(stats.found_by[route]));
  }
  for (int band = 0; band < kBands; ++band) {
    families_->rejections_by_band[band]->Increment(
        static_cast<double>(stats.rejected_at_band[band]));
  }
}

void Metrics::CountIdentify(bool matched) {
  families_->identifications.Add({{"outcome", matched ? "match" : "no_match"}}).Increment();
}

void Metrics::CountIngest(const std::string& outcome) {
  families_->ingests.Add({{"outcome", outcome}}).Increment();
}

void Metrics::CountPlay(const std::string& change) {
  families_->plays.Add({{"change", change}}).Increment();
}

void Metrics::SetBackupTime(Micros time) { families_->backup_time = time; }

void Metrics::SetLog(const LogSample& sample) {
  families_->log_connected.Add({}).Set(sample.connected ? 1 : 0);
  families_->log_applied.Add({}).Set(static_cast<double>(sample.applied));
  families_->log_lag.Add({}).Set(static_cast<double>(sample.lag));
  families_->log_held.Add({}).Set(static_cast<double>(sample.held));
}

void Metrics::SetShards(int served, int missing, const std::map<std::string, int>& holders) {
  families_->shards_served.Add({}).Set(served);
  families_->shards_missing.Add({}).Set(missing);
  for (const char* outcome : {"answered", "hedged", "missing"})
    families_->shard_requests.Add({{"outcome", outcome}});
  const Lock lock(families_->stations_mutex);
  for (const auto& [range, gauge] : std::exchange(families_->ranges, {})) {
    if (!holders.contains(range)) families_->shard_holders.Remove(gauge);
  }
  for (const auto& [range, count] : holders) {
    (families_->ranges[range] = &families_->shard_holders.Add({{"shards", range}}))->Set(count);
  }
}

void Metrics::CountShardRequest(const std::string& outcome) {
  families_->shard_requests.Add({{"outcome", outcome}}).Increment();
}

void Metrics::WatchDisk(const std::string& folder) {
  const Lock lock(families_->stations_mutex);
  families_->folder = folder;
}

void Metrics::SetStation(const std::string& name, const StationSample& sample) {
  const Lock lock(families_->stations_mutex);
  const auto [entry, added] = families_->stations.try_emplace(name);
  // A caller that starts anew counts from 0 again.
  const int64_t more =
      std::max<int64_t>(0, sample.reconnects) - std::max<int64_t>(0, entry->second.reconnects);
  if (added || more > 0)
    families_->reconnects.Add({{"station", name}}).Increment(static_cast<double>(more));
  entry->second = sample;
}

void Metrics::SetCatalog(int64_t tracks, double seconds) {
  families_->tracks.Set(static_cast<double>(tracks));
  families_->catalog_time.Set(seconds);
}

void Metrics::SetIndex(int64_t frames, int lists) {
  families_->frames.Set(static_cast<double>(frames));
  families_->lists.Set(lists);
}

}  // namespace barkprint::inline observe
