#include "client/airchecks/aircheck.h"

#include <fmt/chrono.h>
#include <fmt/core.h>

#include <algorithm>
#include <ctime>

#include "client/cli/terminal.h"
#include "core/base/error.h"

namespace barkprint::inline airchecks {
namespace {

namespace fs = std::filesystem;

constexpr Micros kMostDrift = 250'000;
constexpr Micros kRetryInterval = 60 * kMicrosPerSecond;
constexpr size_t kMostWaiting = 200'000;  // About an hour.

// Any name becomes one folder, within `top`.
fs::path FolderOf(const fs::path& top, const std::string& station) {
  std::string name;
  for (const char letter : station) {
    const bool unsafe = std::string_view("/\\%:").find(letter) != std::string_view::npos ||
                        (letter == '.' && name.empty());
    name += unsafe ? fmt::format("%{:02X}", letter) : std::string(1, letter);
  }
  return top / name.substr(0, 255);
}

std::string StemOf(Micros time) {
  return fmt::format("{:%Y%m%dT%H%M%S}.{:03}Z", fmt::gmtime(time / kMicrosPerSecond),
                     time / 1000 % 1000);
}

std::optional<Micros> TimeOfStem(const std::string& stem) {
  std::tm parts{};
  const char* rest = strptime(stem.c_str(), "%Y%m%dT%H%M%S.", &parts);
  if (rest == nullptr) return std::nullopt;
  const Micros time =
      timegm(&parts) * kMicrosPerSecond + std::strtol(rest, nullptr, 10) % 1000 * 1000;
  return time >= 0 && StemOf(time) == stem ? std::optional(time) : std::nullopt;
}

}  // namespace

std::vector<AircheckFile> ListAirchecks(const fs::path& top, const std::string& station) {
  std::vector<AircheckFile> files;
  std::error_code error;
  for (fs::directory_iterator entry(FolderOf(top, station), error), end; entry != end;
       entry.increment(error)) {
    if (const auto start = TimeOfStem(entry->path().stem()))
      files.push_back({entry->path(), *start});
  }
  std::ranges::sort(files, {}, &AircheckFile::start);
  return files;
}

void MoveAirchecks(const fs::path& top, const std::string& from, const std::string& to) {
  // A folder under the new name shows that the move was made. The old name may be in use again.
  std::error_code error;
  if (!fs::exists(FolderOf(top, to), error))
    fs::rename(FolderOf(top, from), FolderOf(top, to), error);
}

void AircheckRecorder::Add(const AVCodecContext& decoder, const AVPacket& packet, double seconds) {
  CodedPacket copy = copier_.Copy(decoder, packet, seconds);
  if (copy.codec) waiting_.push_back(std::move(copy));
  if (waiting_.size() > kMostWaiting) waiting_.pop_front();
}

void AircheckRecorder::Flush(const Timing& timing) {
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const std::optional<double> time = timing(waiting_.front().seconds);
    if (!time) return;
    if (*time < 0 || Now() < retry_at_) continue;
    try {
      Write(waiting_.front(), ToMicros(*time));
    } catch (const std::exception& error) {
      PrintMessage(fmt::format("{}: the aircheck is not being kept: {}", station_, error.what()));
      file_.reset();
      retry_at_ = Now() + kRetryInterval;
    }
  }
}

void AircheckRecorder::Write(const CodedPacket& packet, Micros time) {
  const Micros into_file = ToMicros(packet.seconds - file_first_seconds_);
  if (!file_ || !file_->Suits(packet) || into_file >= kAircheckLength ||
      std::abs(file_start_ + into_file - time) > kMostDrift) {
    file_.reset();
    RemoveExpired();
    const fs::path folder = FolderOf(top_, station_);
    fs::create_directories(folder);
    file_.emplace(folder / StemOf(time), packet);
    file_start_ = time;
    file_first_seconds_ = packet.seconds;
  }
  file_->Write(packet);
}

// By when a file was written, so that the airchecks of an old recording are kept as long.
void AircheckRecorder::RemoveExpired() const {
  const auto limit = fs::file_time_type::clock::now() - std::chrono::days(keep_days_);
  for (const AircheckFile& file : ListAirchecks(top_, station_)) {
    std::error_code error;
    if (fs::last_write_time(file.path, error) < limit && !error) fs::remove(file.path, error);
  }
}

}  // namespace barkprint::inline airchecks
