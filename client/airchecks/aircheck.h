#pragma once

#include <deque>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/audio/packet_file.h"
#include "core/base/time.h"

// Airchecks: a folder for each station, with a file for each ten minutes, named by when it aired.

namespace barkprint::inline airchecks {

struct AircheckFile {
  std::filesystem::path path;
  Micros start = 0;
};

// By their start. Only files with an aircheck's name.
std::vector<AircheckFile> ListAirchecks(const std::filesystem::path& top,
                                        const std::string& station);

// For a station that was renamed. What cannot be moved stays.
void MoveAirchecks(const std::filesystem::path& top, const std::string& from,
                   const std::string& to);

inline constexpr Micros kAircheckLength = 600 * kMicrosPerSecond;

// Keeps one station's packets. A disk that fails is reported, and never stops the monitoring.
class AircheckRecorder {
 public:
  // When the audio some seconds into the source aired, as LiveClock::TimeOf says it.
  using Timing = std::function<std::optional<double>(double seconds)>;

  AircheckRecorder(std::filesystem::path top, std::string station, int keep_days)
      : top_(std::move(top)), station_(std::move(station)), keep_days_(keep_days) {}

  void Add(const AVCodecContext& decoder, const AVPacket& packet, double seconds);

  // Writes the waiting packets, if their time is known.
  void Flush(const Timing& timing);

  // The next packets are of another stream, which has its own headers.
  void StartStream() { copier_ = {}; }

 private:
  void Write(const CodedPacket& packet, Micros time);
  void RemoveExpired() const;

  std::filesystem::path top_;
  std::string station_;
  int keep_days_;
  PacketCopier copier_;
  std::deque<CodedPacket> waiting_;
  std::optional<PacketFile> file_;
  Micros file_start_ = 0;
  double file_first_seconds_ = 0;
  Micros retry_at_ = 0;
};

}  // namespace barkprint::inline airchecks
