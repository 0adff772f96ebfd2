#include "client/c/barkprint.h"

#include <utility>

#include "core/audio/audio_hash.h"
#include "core/audio/mono_converter.h"
#include "core/base/text.h"
#include "core/describe/describing_fingerprinter.h"
#include "core/fingerprint/bpf.h"
#include "core/sound/sound_file.h"

struct BarkprintFingerprinter {
 public:
  explicit BarkprintFingerprinter(unsigned options)
      : for_catalog_((options & BARKPRINT_CATALOG) != 0),
        options_{{.strengths = !for_catalog_, .pitch_variants = (options & BARKPRINT_WIDE) != 0},
                 (options & BARKPRINT_DESCRIBE) != 0} {}

  // No exception may reach C.
  template <typename Work>
  int Attempt(const Work& work) {
    try {
      if (error_.empty()) work();
    } catch (const std::exception& error) {
      error_ = barkprint::ToUtf8(error.what());
    }
    return static_cast<int>(error_.empty());
  }

  void Start(int sample_rate, int channels) {
    constexpr int kMostChannels = 64;
    Begin();
    if (channels < 1 || channels > kMostChannels)
      throw barkprint::InvalidInput("the channels must be 1 to 64");
    fingerprinter_.emplace(sample_rate, options_,
                           std::bind_front(&barkprint::BpfWriter::Add, &writer_));
    layout_ = {.sample_rate = sample_rate, .channels = channels};
    hash_.StartRaw(sample_rate, channels);
  }

  template <typename Sample>
  void Feed(barkprint::SampleType type, const Sample* samples, size_t count) {
    constexpr size_t kSliceBytes = 1 << 16;
    barkprint::DescribingFingerprinter& fingerprinter = Started();
    layout_.type = type;
    const std::string_view bytes(reinterpret_cast<const char*>(samples), count * sizeof(Sample));
    if (for_catalog_) hash_.Add(bytes);
    for (size_t at = 0; at < bytes.size(); at += kSliceBytes) {
      std::vector<float> mono;
      converter_.PushBytes(layout_, bytes.substr(at, kSliceBytes), mono);
      fingerprinter.Push(mono);
    }
  }

  void Finish() {
    std::vector<float> mono;
    converter_.Flush(mono);
    Started().Push(mono);
    Started().Finish();
    fingerprinter_.reset();
    barkprint::AudioDetails details;
    if (for_catalog_) details[barkprint::kAudioHashKey] = hash_.Hex();
    writer_.Finish(details);
  }

  void ReadFile(const char* path) {
    Begin();
    barkprint::SoundFile file(path, {});
    if (options_.describe) file.DescribePieces();
    writer_.Finish(file.ReadPieces(options_.fingerprint, for_catalog_,
                                   std::bind_front(&barkprint::BpfWriter::Add, &writer_)));
  }

  const std::string& Take() { return taken_ = writer_.Take(); }
  const std::string& error() const { return error_; }

 private:
  void Begin() {
    if (std::exchange(begun_, true))
      throw barkprint::InvalidInput("a fingerprinter takes only one sound");
  }

  barkprint::DescribingFingerprinter& Started() {
    if (!fingerprinter_)
      throw barkprint::InvalidInput("the sound has not been started, or has been finished");
    return *fingerprinter_;
  }

  bool for_catalog_;
  barkprint::DescribingFingerprinter::Options options_;
  bool begun_ = false;
  barkprint::SampleLayout layout_;
  barkprint::MonoConverter converter_;
  barkprint::AudioHash hash_;
  barkprint::BpfWriter writer_;
  std::optional<barkprint::DescribingFingerprinter> fingerprinter_;
  std::string taken_;
  std::string error_;
};

// NOLINTBEGIN(readability-identifier-naming): these are C's names.
const char* barkprint_version() { return BARKPRINT_VERSION; }

BarkprintFingerprinter* barkprint_new(unsigned options) {
  try {
    return new BarkprintFingerprinter(options);
  } catch (const std::exception&) {
    return nullptr;
  }
}

void barkprint_free(BarkprintFingerprinter* fingerprinter) { delete fingerprinter; }

int barkprint_start(BarkprintFingerprinter* fingerprinter, int sample_rate, int channels) {
  return fingerprinter->Attempt([&] { fingerprinter->Start(sample_rate, channels); });
}

int barkprint_feed(BarkprintFingerprinter* fingerprinter, const int16_t* samples, size_t count) {
  return fingerprinter->Attempt(
      [&] { fingerprinter->Feed(barkprint::SampleType::kInt16, samples, count); });
}

int barkprint_feed_float(BarkprintFingerprinter* fingerprinter, const float* samples,
                         size_t count) {
  return fingerprinter->Attempt(
      [&] { fingerprinter->Feed(barkprint::SampleType::kFloat, samples, count); });
}

int barkprint_finish(BarkprintFingerprinter* fingerprinter) {
  return fingerprinter->Attempt([&] { fingerprinter->Finish(); });
}

int barkprint_read_file(BarkprintFingerprinter* fingerprinter, const char* path) {
  return fingerprinter->Attempt([&] { fingerprinter->ReadFile(path); });
}

const uint8_t* barkprint_take(BarkprintFingerprinter* fingerprinter, size_t* size) {
  const std::string& bytes = fingerprinter->Take();
  *size = bytes.size();
  return reinterpret_cast<const uint8_t*>(bytes.data());
}

const char* barkprint_error(const BarkprintFingerprinter* fingerprinter) {
  return fingerprinter->error().c_str();
}
// NOLINTEND(readability-identifier-naming)
