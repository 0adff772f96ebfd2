#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <set>
#include <string>

#include "core/base/cancel.h"
#include "core/fingerprint/source.h"
#include "core/search/decision.h"

namespace barkprint::inline search {

enum class Effort {
  kAuto,      // Thorough while the catalog is small enough for that to be quick.
  kFast,      // The indexes, and a scan of the short recordings.
  kThorough,  // If those find nothing, a scan of every recording.
};

// The recordings that may be found.
struct TrackFilter {
  // Only this account's. Whoever names one also sets the test, which cannot travel to a shard.
  std::string account;
  std::function<bool(TrackKey)> is_accounts;
  std::pair<int64_t, TrackKey> shortest;  // In ticks. The key decides between equals.
  int64_t longest = INT64_MAX;
  std::set<TrackKey> except;

  bool minds_length() const {
    return shortest > std::pair<int64_t, TrackKey>() || longest < INT64_MAX;
  }
  bool Allows(TrackKey track, int64_t ticks) const {
    return std::pair(ticks, track) >= shortest && ticks <= longest && !except.contains(track) &&
           (!is_accounts || is_accounts(track));
  }
};

struct SearchOptions {
  Effort effort = Effort::kAuto;
  bool wide = false;            // Rates of 0.7 to 1.4, and the query's pitch variants.
  bool own_speed_only = false;  // To within what a tape may be off.
  double risk = kNormalRisk;
  CancelCheck cancelled;
  TrackFilter among;

  RateRange rates() const { return wide ? kWideRates : own_speed_only ? kOwnRates : kNormalRates; }
};

// A match is followed through the rest of its query or stream, and a stream's plays are logged.
enum class Stage { kPrefilter, kRerank, kVerify, kScan, kPeaks, kFollow, kLog };
inline constexpr size_t kStages = 7;

// The step of a search that first found a match, in the order in which they are tried.
enum class Route {
  kVotes,
  kCrossEntropy,
  kOtherCandidates,
  kPeaks,
  kScan,
  kSecondPass,
  kShortScan
};
inline constexpr size_t kRoutes = 7;

// What searches cost, added up.
struct SearchStats {
  std::array<std::chrono::duration<double>, kStages> time{};
  std::array<int64_t, kBands> rejected_at_band{};  // By partial distance.
  std::array<int64_t, kRoutes> found_by{};

  SearchStats& operator+=(const SearchStats& other) {
    for (size_t stage = 0; stage < kStages; ++stage) time[stage] += other.time[stage];
    for (int band = 0; band < kBands; ++band)
      rejected_at_band[band] += other.rejected_at_band[band];
    for (size_t route = 0; route < kRoutes; ++route) found_by[route] += other.found_by[route];
    return *this;
  }
};

// Adds the time for which it lives to a stage.
class StageTimer {
 public:
  explicit StageTimer(std::chrono::duration<double>& total) : total_(total) {}
  StageTimer(SearchStats& stats, Stage stage) : total_(stats.time[static_cast<size_t>(stage)]) {}
  ~StageTimer() { total_ += std::chrono::steady_clock::now() - start_; }

 private:
  std::chrono::duration<double>& total_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace barkprint::inline search
