#include "client/airchecks/aircheck_cut.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/audio/audio_writer.h"
#include "core/base/error.h"

namespace barkprint::inline airchecks {
namespace {

constexpr int64_t kWavHeaderBytes = 44;
constexpr int kMp3BitsPerSecond = 48000;

// Its length is known beforehand, so that any range of its bytes can be served.
std::string WavHeader(int64_t samples) {
  const auto bytes = static_cast<uint32_t>(std::min<int64_t>(2 * samples, UINT32_MAX - 36));
  const auto words = [](std::initializer_list<uint32_t> values) {
    return std::string(reinterpret_cast<const char*>(values.begin()),
                       values.size() * sizeof(uint32_t));
  };
  constexpr uint32_t kPcmAndMono = 1 | 1 << 16;
  constexpr uint32_t kBytesAndBits = 2 | 16 << 16;
  return "RIFF" + words({36 + bytes}) + "WAVEfmt " +
         words({16, kPcmAndMono, kAircheckRate, 2 * kAircheckRate, kBytesAndBits}) + "data" +
         words({bytes});
}

}  // namespace

AircheckCut::AircheckCut(Source source, const std::string& station_id, const TimeRange& times)
    : source_(std::move(source)), times_(times) {
  const std::filesystem::path folder = AircheckFolder(source_.top, station_id);
  for (const std::filesystem::path& place : {folder, folder / kSpotsFolder}) {
    std::ranges::copy_if(
        ListAirchecks(place), std::back_inserter(files_),
        [&](const AircheckFile& file) { return times.Within(file.longest_times()).size() > 0; });
  }
  std::ranges::stable_sort(files_, {}, &AircheckFile::start);
}

int64_t AircheckCut::wav_bytes() const {
  return kWavHeaderBytes + 2 * AircheckSamples(times_.size());
}

void AircheckCut::Read(int64_t first,
                       const std::function<void(std::span<const float>, bool)>& visit) const {
  const std::vector<float> silence(kAircheckRate);
  const auto pad_to = [&](int64_t position) {
    for (; first < position; first = std::min(position, first + kAircheckRate))
      visit(std::span(silence).first(std::min<int64_t>(position - first, kAircheckRate)), false);
  };
  for (const AircheckFile& file : files_) {
    if (AircheckSamples(std::min(file.longest_times().end, times_.end) - times_.first) <= first)
      continue;
    try {
      ReadAircheck(file, times_, source_.cancelled,
                   [&](int64_t position, std::span<const float> samples) {
                     if (position + std::ssize(samples) <= first) return;
                     pad_to(position);
                     visit(samples.subspan(first - position), true);
                     first = position + std::ssize(samples);
                   });
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kInvalidInput) throw;
      if (source_.tell) source_.tell(file.path.string() + ": " + error.what());
    }
  }
  pad_to(AircheckSamples(times_.size()));
}

double AircheckCut::WriteWav(const Sink& sink, int64_t first_byte) const {
  if (first_byte < kWavHeaderBytes)
    sink(WavHeader(AircheckSamples(times_.size())).substr(first_byte));
  const int64_t into_samples = std::max<int64_t>(first_byte - kWavHeaderBytes, 0);
  int64_t half_sample = into_samples % 2;
  int64_t recorded = 0;
  Read(into_samples / 2, [&](std::span<const float> samples, bool was_recorded) {
    std::vector<int16_t> pcm;
    for (const float sample : samples)
      pcm.push_back(static_cast<int16_t>(std::lround(std::clamp(sample, -1.0F, 1.0F) * INT16_MAX)));
    sink(std::string_view(reinterpret_cast<const char*>(pcm.data()), 2 * pcm.size())
             .substr(std::exchange(half_sample, 0)));
    if (was_recorded) recorded += std::ssize(samples);
  });
  return static_cast<double>(recorded) / kAircheckRate;
}

AircheckCut::Mp3 AircheckCut::ToMp3(const TimeRange& counted) const {
  if (has_no_files()) return {};
  AudioWriter writer({.name = "cut.mp3",
                      .sample_rate = kAircheckRate,
                      .channels = 1,
                      .bits_per_second = kMp3BitsPerSecond});
  const TimeRange wanted{AircheckSamples(counted.first - times_.first),
                         AircheckSamples(counted.end - times_.first)};
  int64_t position = 0;
  int64_t recorded = 0;
  Read(0, [&](std::span<const float> samples, bool was_recorded) {
    writer.Push(samples);
    if (was_recorded) recorded += wanted.Within({position, position + std::ssize(samples)}).size();
    position += std::ssize(samples);
  });
  return {writer.Finish(), static_cast<double>(recorded) / kAircheckRate};
}

}  // namespace barkprint::inline airchecks
