#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <nlohmann/json.hpp>

#include "barkprint/v1/monitoring.pb.h"
#include "client/commands.h"
#include "client/connection.h"
#include "client/output_file.h"
#include "client/printer.h"
#include "client/stream/aircheck.h"
#include "client/terminal.h"
#include "core/audio/audio_reader.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint {
namespace {

constexpr int kRate = 44100;
constexpr Micros kWorthAWarning = kMicrosPerSecond;

int64_t SamplesIn(Micros time) { return std::llround(ToSeconds(time) * kRate); }

// 16-bit mono, of a length that is known beforehand.
class WavWriter {
 public:
  WavWriter(const std::string& path, int64_t samples) : file_(path), total_(samples) {
    const auto bytes = static_cast<uint32_t>(std::min<int64_t>(2 * samples, UINT32_MAX - 36));
    const auto words = [this](std::initializer_list<uint32_t> values) {
      file_.Write(
          {reinterpret_cast<const char*>(values.begin()), values.size() * sizeof(uint32_t)});
    };
    constexpr uint32_t kPcmAndMono = 1 | 1 << 16;
    constexpr uint32_t kBytesAndBits = 2 | 16 << 16;
    file_.Write("RIFF");
    words({36 + bytes});
    file_.Write("WAVEfmt ");
    words({16, kPcmAndMono, kRate, 2 * kRate, kBytesAndBits});
    file_.Write("data");
    words({bytes});
  }

  // Takes what is still missing of `samples`, which start at `position`. Returns how many.
  int64_t WriteAt(int64_t position, std::span<const float> samples) {
    const int64_t first = std::max(position, written_);
    const int64_t end = std::min(position + std::ssize(samples), total_);
    if (end <= first) return 0;
    PadTo(first);
    std::vector<int16_t> pcm;
    for (const float sample : samples.subspan(first - position, end - first)) {
      pcm.push_back(static_cast<int16_t>(std::lround(std::clamp(sample, -1.0F, 1.0F) * INT16_MAX)));
    }
    file_.Write({reinterpret_cast<const char*>(pcm.data()), pcm.size() * sizeof(int16_t)});
    written_ = end;
    return end - first;
  }

  void Commit() {
    PadTo(total_);
    file_.Commit();
  }

 private:
  void PadTo(int64_t position) {
    while (written_ < position) {
      const int64_t count = std::min<int64_t>(position - written_, kRate);
      file_.Write(std::string(2 * count, '\0'));
      written_ += count;
    }
  }

  OutputFile file_;
  int64_t total_;
  int64_t written_ = 0;
};

// Returns the samples that the file gave.
int64_t Copy(const AircheckFile& file, const TimeRange& times, WavWriter& wav) {
  int64_t copied = 0;
  try {
    const auto source = FileSource::Open(file.path, StopRequested);
    AudioReader reader(*source, {.sample_rate = kRate});
    int64_t position = SamplesIn(file.start - times.first);
    for (auto samples = reader.Next(); !samples.empty() && position < SamplesIn(times.size());
         samples = reader.Next()) {
      copied += wav.WriteAt(position, samples);
      position += std::ssize(samples);
    }
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kInvalidInput) throw;
    PrintMessage(file.path.string() + ": " + error.what());
  }
  return copied;
}

}  // namespace

bool RunAircheck(const CommonOptions& common, const AircheckOptions& options) {
  const std::string output = options.output.empty() ? options.segment_id + ".wav" : options.output;
  const std::string extension = FoldCase(std::filesystem::path(output).extension().string());
  if (!extension.empty() && extension != ".wav")
    throw WrongUsage("--output is a WAV file, so its name must end in .wav");
  const Connection connection(common.server);
  connection.WaitUntilReady();
  v1::GetPlayRequest request;
  request.set_id(ToUtf8(options.segment_id));
  const auto segment = connection.Call<v1::Segment>("Monitoring/GetPlay", request);
  const TimeRange times{TimesOf(segment).first - ToMicros(options.margin_seconds),
                        TimesOf(segment).end + ToMicros(options.margin_seconds)};

  WavWriter wav(output, SamplesIn(times.size()));
  int64_t copied = 0;
  for (const AircheckFile& file : ListAirchecks(options.record, segment.station())) {
    if (times.Within({file.start, file.start + kAircheckLength + kMicrosPerSecond}).size() > 0)
      copied += Copy(file, times, wav);
  }
  if (copied == 0) {
    throw Error(
        ErrorCode::kNotFound,
        fmt::format(
            "{} holds no audio of {} for that time: it was not recorded there, or has expired",
            options.record, segment.station()));
  }
  wav.Commit();
  const double seconds = ToSeconds(times.size());
  const double missing = seconds - static_cast<double>(copied) / kRate;
  if (ToMicros(missing) > kWorthAWarning)
    PrintMessage(fmt::format("{:.0f} s were not recorded, and are silent in the file", missing));
  Printer printer(common.format,
                  {.table = {{"OUTPUT"}, {"LENGTH", true}},
                   .csv = {{"output"}, {"seconds", true}, {"missing_seconds", true}}});
  printer.PrintTable({output, ClockText(seconds)});
  printer.PrintCsv({output, NumberText(seconds, 2), NumberText(missing, 2)});
  printer.PrintJson({{"output", ToUtf8(output)},
                     {"seconds", Rounded(seconds, 2)},
                     {"missing_seconds", Rounded(missing, 2)}});
  return true;
}

}  // namespace barkprint
