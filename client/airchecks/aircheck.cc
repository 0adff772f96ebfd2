#include "client/airchecks/aircheck.h"

#include <fmt/chrono.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <optional>

#include "core/audio/audio_reader.h"
#include "core/audio/byte_source.h"

namespace barkprint::inline airchecks {
namespace {

std::optional<Micros> TimeOfStem(const std::string& stem) {
  std::tm parts{};
  const char* rest = strptime(stem.c_str(), "%Y%m%dT%H%M%S.", &parts);
  if (rest == nullptr) return std::nullopt;
  const Micros time =
      timegm(&parts) * kMicrosPerSecond + std::strtol(rest, nullptr, 10) % 1000 * 1000;
  return time >= 0 && AircheckStem(time) == stem ? std::optional(time) : std::nullopt;
}

}  // namespace

std::filesystem::path AircheckFolder(const std::filesystem::path& top,
                                     const std::string& station_id) {
  std::string name;
  for (const char letter : station_id) {
    const bool unsafe = std::string_view("/\\%:").find(letter) != std::string_view::npos ||
                        (letter == '.' && name.empty());
    name += unsafe ? fmt::format("%{:02X}", letter) : std::string(1, letter);
  }
  return top / name.substr(0, 255);
}

std::string AircheckStem(Micros start) {
  return fmt::format("{:%Y%m%dT%H%M%S}.{:03}Z", fmt::gmtime(start / kMicrosPerSecond),
                     start / 1000 % 1000);
}

std::vector<AircheckFile> ListAirchecks(const std::filesystem::path& folder) {
  std::vector<AircheckFile> files;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; entry != end;
       entry.increment(error)) {
    if (const auto start = TimeOfStem(entry->path().stem()))
      files.push_back({entry->path(), *start});
  }
  std::ranges::sort(files, {}, &AircheckFile::start);
  return files;
}

int64_t AircheckSamples(Micros time) { return std::llround(ToSeconds(time) * kAircheckRate); }

void ReadAircheck(const AircheckFile& file, const TimeRange& times, const CancelCheck& cancelled,
                  const SampleRunVisit& visit) {
  const auto source = FileSource::Open(file.path, cancelled);
  AudioReader reader(*source, {.sample_rate = kAircheckRate});
  const int64_t total = AircheckSamples(times.size());
  int64_t position = AircheckSamples(file.start - times.first);
  for (auto samples = reader.Next(); !samples.empty() && position < total;
       samples = reader.Next()) {
    const int64_t first = std::max<int64_t>(position, 0);
    const int64_t end = std::min(position + std::ssize(samples), total);
    if (first < end) visit(first, samples.subspan(first - position, end - first));
    position += std::ssize(samples);
  }
}

}  // namespace barkprint::inline airchecks
