#pragma once

#include <string_view>

#include "client/airchecks/aircheck.h"

namespace barkprint::inline airchecks {

// A stretch of a station's airchecks as a WAV file, 16-bit mono. What was not recorded is silent.
class AircheckCut {
 public:
  static constexpr int kRate = 44100;
  static constexpr int64_t kHeaderBytes = 44;

  // Gets the next bytes. It may throw, to stop the writing.
  using Sink = std::function<void(std::string_view)>;

  AircheckCut(const std::filesystem::path& top, const std::string& station, const TimeRange& times);

  // If so, nothing was recorded. If not, a file may still end before the stretch starts.
  bool has_no_files() const { return files_.empty(); }

  int64_t size_bytes() const;

  // Writes the file from `first_byte` on. Returns the seconds of that part that were recorded.
  double Write(const Sink& sink, int64_t first_byte = 0) const;

 private:
  TimeRange times_;
  std::vector<AircheckFile> files_;
};

}  // namespace barkprint::inline airchecks
