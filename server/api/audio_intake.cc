#include "server/api/audio_intake.h"

#include <fmt/core.h>

#include "core/audio/following_reader.h"
#include "core/base/text.h"
#include "core/tags/all_tags.h"
#include "core/tags/code_page.h"

namespace barkprint::inline api {
namespace {

// A little under 1 s, since a codec or a cut may take some.
constexpr int64_t kFewestTicks = kTicksPerSecond - 4;

// About what a decoder and one pitch's stages hold.
constexpr int64_t kStageBytes = 1 << 20;
constexpr int64_t kStageBytesPerHertz = 32;

SampleLayout LayoutOf(const v1::Pcm& pcm) {
  CheckSampleRate(pcm.sample_rate());
  SampleLayout layout{.sample_rate = pcm.sample_rate(), .channels = pcm.channels()};
  switch (pcm.encoding()) {
    case v1::Pcm::ENCODING_S16LE:
      layout.type = SampleType::kInt16;
      return layout;
    case v1::Pcm::ENCODING_S32LE:
      layout.type = SampleType::kInt32;
      return layout;
    case v1::Pcm::ENCODING_F32LE:
      layout.type = SampleType::kFloat;
      return layout;
    default:
      throw InvalidInput("the PCM's encoding is missing or unknown");
  }
}

}  // namespace

AudioIntake::AudioIntake(IntakeOptions options, Fingerprinter::Sink sink)
    : options_(std::move(options)), sink_(std::move(sink)), fingerprint_reader_(sink_) {}

void AudioIntake::Push(const v1::Audio& audio) {
  if (audio.kind_case() == v1::Audio::KIND_NOT_SET) return;
  if (kind_ != v1::Audio::KIND_NOT_SET && kind_ != audio.kind_case()) {
    throw InvalidInput("one call cannot mix PCM, encoded audio and fingerprints");
  }
  kind_ = audio.kind_case();
  if (audio.has_pcm()) return PushPcm(audio.pcm());
  if (audio.has_fingerprint()) return fingerprint_reader_.Push(audio.fingerprint());
  if (options_.streaming) {
    if (!stream_decoder_)
      stream_decoder_.emplace([this](int rate, auto samples) { PushSamples(rate, samples); });
    return stream_decoder_->Push(audio.encoded());
  }
  if (!encoded_) encoded_ = FileSource::Temporary();
  if (*encoded_->size() + std::ssize(audio.encoded()) > options_.limits.upload_mebibytes << 20) {
    throw Error(ErrorCode::kLimitExceeded,
                fmt::format("the audio is larger than {} MiB (see --max-upload-mib)",
                            options_.limits.upload_mebibytes));
  }
  spool_.Take(std::ssize(audio.encoded()));
  encoded_->Append(audio.encoded());
}

void AudioIntake::PushPcm(const v1::Pcm& pcm) {
  const bool first = !pcm_layout_;
  if (first || pcm.sample_rate() != 0 || pcm.channels() != 0 || pcm.encoding() != 0) {
    pcm_layout_ = LayoutOf(pcm);
    CheckFormat(pcm.sample_rate(), pcm.channels());
  }
  if (first) pcm_hash_.StartRaw(pcm.sample_rate(), pcm.channels());
  if (options_.hash) pcm_hash_.Add(pcm.data());
  // In slices, since a low rate may be resampled to many times its size.
  constexpr size_t kSlice = 1 << 16;
  for (size_t at = 0; at == 0 || at < pcm.data().size(); at += kSlice) {
    std::vector<float> mono;
    pcm_converter_.PushBytes(*pcm_layout_, std::string_view(pcm.data()).substr(at, kSlice), mono);
    PushSamples(pcm_converter_.sample_rate(), mono);
  }
}

void AudioIntake::PushSamples(int sample_rate, std::span<const float> samples) {
  ThrowIfCancelled(options_.cancelled);
  if (!fingerprinter_ && !glimpser_) {
    CheckFormat(sample_rate, 1);
    const int pitches = options_.fingerprint.pitch_variants ? 1 + kPitchVariants : 1;
    memory_.Take(pitches * (kStageBytes + kStageBytesPerHertz * sample_rate));
    if (glimpse_sink_) {
      memory_.Take(2 * kLongestGlimpseSeconds * sample_rate * static_cast<int64_t>(sizeof(float)));
      glimpser_.emplace(sample_rate, options_.fingerprint, glimpse_sink_);
    } else {
      fingerprinter_.emplace(
          sample_rate, DescribingFingerprinter::Options{options_.fingerprint, describe_}, sink_);
    }
  }
  glimpser_ ? glimpser_->Push(samples) : fingerprinter_->Push(samples);
}

void AudioIntake::CheckFormat(int sample_rate, int channels) const {
  const Limits& limits = options_.limits;
  if (sample_rate > limits.sample_rate) {
    throw Error(ErrorCode::kLimitExceeded,
                fmt::format("the audio has a sample rate above {} Hz (see --max-sample-rate)",
                            limits.sample_rate));
  }
  if (channels > limits.channels) {
    throw Error(
        ErrorCode::kLimitExceeded,
        fmt::format("the audio has more than {} channels (see --max-channels)", limits.channels));
  }
}

bool AudioIntake::DecodeSome() {
  constexpr int64_t kSecondsAtOnce = 120;
  if (!file_decoder_)
    file_decoder_.emplace(*encoded_, ReadOptions{.demux = {.hash = options_.hash}});
  FollowingReader& reader = *file_decoder_;
  int64_t decoded = 0;
  for (auto samples = reader.Next(); !samples.empty(); samples = reader.Next()) {
    CheckFormat(reader.sample_rate(), reader.channels());
    PushSamples(reader.sample_rate(), samples);
    if ((decoded += std::ssize(samples)) > kSecondsAtOnce * reader.sample_rate()) return false;
  }
  warning_ = reader.warning();
  if (!options_.hash) return true;
  details_ = WithAllValues(reader.tags(), *encoded_);
  warning_ = JoinWarnings(warning_, CodePageWarning(details_));
  details_[kAudioHashKey] = reader.hash();
  return true;
}

bool AudioIntake::FinishSome() {
  switch (kind_) {
    case v1::Audio::KIND_NOT_SET:
      throw InvalidInput("the call holds no audio");
    case v1::Audio::kFingerprint:
      if (!options_.streaming) details_ = fingerprint_reader_.Finish();
      return true;
    case v1::Audio::kEncoded:
      if (options_.streaming) stream_decoder_->Finish();
      if (!options_.streaming && !DecodeSome()) return false;
      break;
    case v1::Audio::kPcm:
      std::vector<float> mono;
      pcm_converter_.Flush(mono);
      PushSamples(pcm_converter_.sample_rate(), mono);
      details_[kAudioHashKey] = pcm_hash_.Hex();
  }
  glimpser_ ? glimpser_->Finish() : fingerprinter_->Finish();
  return true;
}

Fingerprinter::Sink KeepUpTo(int64_t most_seconds, std::string flag, Fingerprint& pieces) {
  return [most_seconds, flag = std::move(flag), &pieces,
          memory = std::make_shared<BudgetShare>(Budget::kMemory)](Piece piece) {
    if (piece.number >= most_seconds) {
      throw Error(ErrorCode::kLimitExceeded,
                  fmt::format("the audio is longer than {} s (see {})", most_seconds, flag));
    }
    // Twice, since a vector grows by doubling.
    memory->Take(2 * sizeof(piece) + piece.variants.size() * sizeof(PitchVariant) +
                 (piece.peaks ? piece.peaks->size() * sizeof(Peak) : 0) +
                 (piece.carriers ? piece.carriers->size() * sizeof(Carrier) : 0));
    pieces.push_back(std::move(piece));
  };
}

void CheckLongEnough(PieceSpan pieces) {
  int64_t ticks = 0;
  for (const Piece& piece : pieces) ticks += piece.ticks;
  if (ticks < kFewestTicks) {
    throw InvalidInput(fmt::format("the audio is too short: it lasts {:.1f} s, and 1 s is needed",
                                   TicksToSeconds(ticks)));
  }
}

}  // namespace barkprint::inline api
