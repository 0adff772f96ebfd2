#include "client/airchecks/aircheck_recorder.h"

#include <fmt/format.h>

#include <utility>
#include "core/base/error.h"

namespace barkprint::inline airchecks {
namespace {

constexpr Micros kMostDrift = 250'000;
constexpr Micros kRetryInterval = 60 * kMicrosPerSecond;
constexpr size_t kMostWaiting = 200'000;  // About an hour.

}  // namespace

void AircheckRecorder::Add(const AVCodecContext& decoder, const AVPacket& packet, double seconds) {
  CodedPacket copy = copier_.Copy(decoder, packet, seconds);
  if (copy.codec) waiting_.push_back(std::move(copy));
  if (waiting_.size() > kMostWaiting) waiting_.pop_front();
}

void AircheckRecorder::Flush(const std::string& station_id, const Timing& timing) {
  if (!station_id.empty() && station_id != id_) TakeId(station_id);
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const std::optional<double> time = timing(waiting_.front().seconds);
    if (!time) return;
    if (*time < 0 || Now() < retry_at_) continue;
    try {
      Write(waiting_.front(), ToMicros(*time));
    } catch (const std::exception& error) {
      options_.tell(
          fmt::format("{}: the aircheck is not being kept: {}", options_.station, error.what()));
      file_.reset();
      retry_at_ = Now() + kRetryInterval;
    }
  }
}

std::filesystem::path AircheckRecorder::WaitingFolder() const {
  return AircheckFolder(options_.top / ".waiting", options_.station);
}

// A file that is open goes on in its new place.
void AircheckRecorder::TakeId(const std::string& station_id) {
  if (!std::exchange(id_, station_id).empty()) file_.reset();
  const std::filesystem::path folder = AircheckFolder(options_.top, id_);
  std::error_code error;
  for (const AircheckFile& file : ListAirchecks(WaitingFolder())) {
    create_directories(folder, error);
    rename(file.path, folder / file.path.filename(), error);
  }
  if (remove(WaitingFolder(), error)) remove(WaitingFolder().parent_path(), error);
  StartExpiring();
}

void AircheckRecorder::Write(const CodedPacket& packet, Micros time) {
  const Micros into_file = ToMicros(packet.seconds - file_first_seconds_);
  if (!file_ || !file_->Suits(packet) || into_file >= kAircheckLength ||
      std::abs(file_start_ + into_file - time) > kMostDrift) {
    file_.reset();
    if (!id_.empty()) StartExpiring();
    const std::filesystem::path folder =
        id_.empty() ? WaitingFolder() : AircheckFolder(options_.top, id_);
    create_directories(folder);
    file_.emplace(folder / AircheckStem(time), packet);
    file_start_ = time;
    file_first_seconds_ = packet.seconds;
  }
  file_->Write(packet);
}

// Beside the recording, since it decodes audio and asks the server.
void AircheckRecorder::StartExpiring() {
  if (expiring_.valid() && expiring_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
    return;
  expiring_ = std::async(std::launch::async, [this, id = id_] {
    try {
      ExpireAirchecks(options_.top, id, options_.terms);
    } catch (const std::exception& error) {
      if (!options_.terms.cancelled())
        options_.tell(
            fmt::format("{}: old airchecks stay for now: {}", options_.station, error.what()));
    }
  });
}

}  // namespace barkprint::inline airchecks
