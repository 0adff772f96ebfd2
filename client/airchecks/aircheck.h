#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/base/cancel.h"
#include "core/base/time.h"

namespace barkprint::inline airchecks {

// Airchecks: a folder for each station's id, with a file for each ten minutes, named by when it
// aired. The spots of expired files are in a folder below it.

inline constexpr Micros kAircheckLength = 600 * kMicrosPerSecond;
inline constexpr int kAircheckRate = 44100;  // At which they are read, in mono.
inline constexpr const char* kSpotsFolder = "spots";

struct AircheckFile {
  std::filesystem::path path;
  Micros start = 0;

  TimeRange longest_times() const { return {start, start + kAircheckLength + kMicrosPerSecond}; }
};

// Any id becomes one folder, within `top`.
std::filesystem::path AircheckFolder(const std::filesystem::path& top,
                                     const std::string& station_id);
std::string AircheckStem(Micros start);

// By their start. Only files with an aircheck's name.
std::vector<AircheckFile> ListAirchecks(const std::filesystem::path& folder);

int64_t AircheckSamples(Micros time);

// Gets samples and their position from the start of the times that were asked for.
using SampleRunVisit = std::function<void(int64_t position, std::span<const float>)>;

// Visits what the file holds of `times`. Throws kInvalidInput where it is damaged.
void ReadAircheck(const AircheckFile& file, const TimeRange& times, const CancelCheck& cancelled,
                  const SampleRunVisit& visit);

}  // namespace barkprint::inline airchecks
