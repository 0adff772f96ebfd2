#include "client/airchecks/aircheck_expiry.h"

#include <algorithm>
#include <optional>

#include "core/audio/audio_writer.h"
#include "core/base/draft_file.h"
#include "core/base/error.h"

namespace barkprint::inline airchecks {
namespace {

namespace fs = std::filesystem;

constexpr Micros kAroundASpot = 5 * kMicrosPerSecond;
constexpr int kSpotBitsPerSecond = 96000;

bool IsOlderThan(const AircheckFile& file, int days) {
  std::error_code error;
  const auto written = fs::last_write_time(file.path, error);
  return !error && written < fs::file_time_type::clock::now() - std::chrono::days(days);
}

// Spots that air close together share a file.
std::vector<TimeRange> BreaksOf(std::vector<TimeRange> spots) {
  std::ranges::sort(spots, {}, &TimeRange::first);
  std::vector<TimeRange> breaks;
  for (const TimeRange& spot : spots) {
    if (breaks.empty() || breaks.back().end < spot.first - kAroundASpot)
      breaks.push_back({spot.first - kAroundASpot, 0});
    breaks.back().end = std::max(breaks.back().end, spot.end + kAroundASpot);
  }
  return breaks;
}

void SaveBreak(const AircheckFile& file, const TimeRange& times, const CancelCheck& cancelled) {
  std::vector<float> samples;
  try {
    ReadAircheck(file, times, cancelled, [&](int64_t /*position*/, std::span<const float> more) {
      samples.insert(samples.end(), more.begin(), more.end());
    });
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kInvalidInput) throw;
  }
  if (samples.empty()) return;
  const fs::path path =
      file.path.parent_path() / kSpotsFolder / (AircheckStem(times.first) + ".mp3");
  fs::create_directories(path.parent_path());
  DraftFile draft(path);
  AudioWriter writer({.name = path,
                      .path = draft.draft_path(),
                      .sample_rate = kAircheckRate,
                      .channels = 1,
                      .bits_per_second = kSpotBitsPerSecond});
  writer.Push(samples);
  writer.Finish();
  draft.Commit();
  fs::last_write_time(path, fs::last_write_time(file.path));
}

}  // namespace

void ExpireAirchecks(const fs::path& top, const std::string& station_id,
                     const AircheckTerms& terms) {
  const fs::path folder = AircheckFolder(top, station_id);
  for (const AircheckFile& file : ListAirchecks(folder)) {
    if (!IsOlderThan(file, terms.days)) continue;
    if (!IsOlderThan(file, terms.spot_days)) {
      const TimeRange times = file.longest_times();
      for (const TimeRange& spots : BreaksOf(terms.spots(station_id, times)))
        SaveBreak(file, spots.Within(times), terms.cancelled);
    }
    fs::remove(file.path);
  }
  for (const AircheckFile& file : ListAirchecks(folder / kSpotsFolder)) {
    if (IsOlderThan(file, terms.spot_days)) fs::remove(file.path);
  }
}

}  // namespace barkprint::inline airchecks
