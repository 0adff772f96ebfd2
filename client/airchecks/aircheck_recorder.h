#pragma once

#include <deque>
#include <future>
#include <optional>

#include "client/airchecks/aircheck_expiry.h"
#include "core/audio/packet_file.h"
#include "core/base/logger.h"

namespace barkprint::inline airchecks {

// Keeps one station's packets. A disk that fails is reported, and never stops the monitoring.
class AircheckRecorder {
 public:
  struct Options {
    std::filesystem::path top;
    std::string station;  // Its name.
    AircheckTerms terms;
    Logger tell;
  };
  // When the audio some seconds into the source aired, as LiveClock::TimeOf says it.
  using Timing = std::function<std::optional<double>(double seconds)>;

  explicit AircheckRecorder(Options options) : options_(std::move(options)) {}

  void Add(const AVCodecContext& decoder, const AVPacket& packet, double seconds);
  // Writes the waiting packets, if their time is known. Until the server has told the station's id,
  // files wait in a folder of their own.
  void Flush(const std::string& station_id, const Timing& timing);
  // The next packets are of another stream, which has its own headers.
  void StartStream() { copier_ = {}; }

 private:
  std::filesystem::path WaitingFolder() const;
  void TakeId(const std::string& station_id);
  void Write(const CodedPacket& packet, Micros time);
  void StartExpiring();

  Options options_;
  std::string id_;
  PacketCopier copier_;
  std::deque<CodedPacket> waiting_;
  std::optional<PacketFile> file_;
  Micros file_start_ = 0;
  double file_first_seconds_ = 0;
  Micros retry_at_ = 0;
  std::future<void> expiring_;
};

}  // namespace barkprint::inline airchecks
