#pragma once

#include <string_view>

#include "client/airchecks/aircheck.h"
#include "core/base/logger.h"

namespace barkprint::inline airchecks {

// A stretch of a station's airchecks. What was not recorded is silent.
class AircheckCut {
 public:
  struct Source {
    std::filesystem::path top;
    CancelCheck cancelled;
    Logger tell;  // Of damaged files. May be empty.
  };
  // Gets the next bytes. It may throw, to stop the writing.
  using Sink = std::function<void(std::string_view)>;

  AircheckCut(Source source, const std::string& station_id, const TimeRange& times);

  // If so, nothing was recorded. If not, a file may still end before the stretch starts.
  bool has_no_files() const { return files_.empty(); }
  int64_t wav_bytes() const;

  // Writes a 16-bit WAV file from `first_byte` on. Returns the seconds of that part that were
  // recorded.
  double WriteWav(const Sink& sink, int64_t first_byte = 0) const;

  struct Mp3 {
    std::string bytes;
    double recorded_seconds = 0;  // Within `counted`.
  };
  // A small file, which every browser plays.
  Mp3 ToMp3(const TimeRange& counted) const;

 private:
  // Visits every sample from `first` on, in order, and says whether it was recorded.
  void Read(int64_t first,
            const std::function<void(std::span<const float>, bool recorded)>& visit) const;

  Source source_;
  TimeRange times_;
  std::vector<AircheckFile> files_;
};

}  // namespace barkprint::inline airchecks
