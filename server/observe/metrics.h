#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/time.h"
#include "core/search/search_options.h"

namespace barkprint::inline observe {

struct StationSample {
  bool connected = false;
  std::optional<Micros> heard_until;  // Absent while nobody monitors it, or before any audio.
  double silent_seconds = 0;
  int64_t reconnects = 0;
};

struct LogSample {
  bool connected = false;
  uint64_t applied = 0;
  uint64_t lag = 0;
  int64_t held = 0;
};

// The server's Prometheus metrics. docs/observability.md lists them. Any thread may call any
// method.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  // In Prometheus's text format.
  std::string Text() const;

  void CountCall(const std::string& method, std::string_view status,
                 std::chrono::duration<double> time);
  void SetOpenCalls(int64_t calls);
  void CountStage(const std::string& stage, std::chrono::duration<double> time);
  void CountSearch(const SearchStats& stats);
  void CountIdentify(bool matched);
  void CountIngest(const std::string& outcome);
  // `change` is added, replaced or retracted.
  void CountPlay(const std::string& change);
  void SetBackupTime(Micros time);
  void SetCatalog(int64_t tracks, double seconds);
  void SetIndex(int64_t frames, int lists);
  void SetLog(const LogSample& sample);
  // By range, with 0 for one that is missing.
  void SetShards(int served, int missing, const std::map<std::string, int>& holders);
  // `outcome` is answered, hedged or missing.
  void CountShardRequest(const std::string& outcome);
  // From now on the metrics hold the size and the free space of this folder's disk.
  void WatchDisk(const std::string& folder);
  void SetStation(const std::string& name, const StationSample& sample);

 private:
  struct Families;
  std::unique_ptr<Families> families_;
};

}  // namespace barkprint::inline observe
