#include "client/airchecks/aircheck_cut.h"

#include <algorithm>

#include "client/cli/interrupt.h"
#include "client/cli/terminal.h"
#include "core/audio/audio_reader.h"

namespace barkprint::inline airchecks {
namespace {

constexpr int kRate = AircheckCut::kRate;
constexpr int64_t kHeaderBytes = AircheckCut::kHeaderBytes;

int64_t SamplesIn(Micros time) { return std::llround(ToSeconds(time) * kRate); }

// 16-bit mono, of a length that is known beforehand.
class WavWriter {
 public:
  WavWriter(AircheckCut::Sink sink, int64_t samples, int64_t first_byte)
      : sink_(std::move(sink)),
        total_(samples),
        written_(std::max<int64_t>(first_byte - kHeaderBytes, 0) / 2),
        unwanted_bytes_(first_byte - 2 * written_) {
    const auto bytes = static_cast<uint32_t>(std::min<int64_t>(2 * samples, UINT32_MAX - 36));
    const auto words = [this](std::initializer_list<uint32_t> values) {
      Put({reinterpret_cast<const char*>(values.begin()), values.size() * sizeof(uint32_t)});
    };
    constexpr uint32_t kPcmAndMono = 1 | 1 << 16;
    constexpr uint32_t kBytesAndBits = 2 | 16 << 16;
    Put("RIFF");
    words({36 + bytes});
    Put("WAVEfmt ");
    words({16, kPcmAndMono, kRate, 2 * kRate, kBytesAndBits});
    Put("data");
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
    Put({reinterpret_cast<const char*>(pcm.data()), pcm.size() * sizeof(int16_t)});
    written_ = end;
    return end - first;
  }

  void Finish() { PadTo(total_); }

  int64_t written() const { return written_; }

 private:
  void Put(std::string_view bytes) {
    const int64_t skipped = std::min(unwanted_bytes_, std::ssize(bytes));
    unwanted_bytes_ -= skipped;
    if (skipped < std::ssize(bytes)) sink_(bytes.substr(skipped));
  }

  void PadTo(int64_t position) {
    while (written_ < position) {
      const int64_t count = std::min<int64_t>(position - written_, kRate);
      Put(std::string(2 * count, '\0'));
      written_ += count;
    }
  }

  AircheckCut::Sink sink_;
  int64_t total_;
  int64_t written_;
  int64_t unwanted_bytes_;  // Of the header, and of half a sample.
};

Micros LatestEnd(const AircheckFile& file) {
  return file.start + kAircheckLength + kMicrosPerSecond;
}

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

AircheckCut::AircheckCut(const std::filesystem::path& top, const std::string& station,
                         const TimeRange& times)
    : times_(times), files_(ListAirchecks(top, station)) {
  std::erase_if(files_, [&](const AircheckFile& file) {
    return times.Within({file.start, LatestEnd(file)}).size() == 0;
  });
}

int64_t AircheckCut::size_bytes() const { return kHeaderBytes + 2 * SamplesIn(times_.size()); }

double AircheckCut::Write(const Sink& sink, int64_t first_byte) const {
  WavWriter wav(sink, SamplesIn(times_.size()), first_byte);
  int64_t copied = 0;
  for (const AircheckFile& file : files_) {
    if (SamplesIn(LatestEnd(file) - times_.first) > wav.written())
      copied += Copy(file, times_, wav);
  }
  wav.Finish();
  return static_cast<double>(copied) / kRate;
}

}  // namespace barkprint::inline airchecks
