#pragma once

#include <memory>
#include <optional>
#include <string>

#include "barkprint/v1/resources.pb.h"
#include "core/audio/audio_hash.h"
#include "core/audio/byte_source.h"
#include "core/audio/following_reader.h"
#include "core/audio/mono_converter.h"
#include "core/audio/push_decoder.h"
#include "core/describe/describing_fingerprinter.h"
#include "core/fingerprint/bpf.h"
#include "core/fingerprint/fingerprinter.h"
#include "core/fingerprint/glimpses.h"
#include "server/rpc/budget_share.h"
#include "server/rpc/call_limits.h"

namespace barkprint::inline api {

struct IntakeOptions {
  FingerprintOptions fingerprint;
  bool hash = false;
  Limits limits;
  // The audio has no end: decode it as it comes, and expect no end record of a fingerprint.
  bool streaming = false;
  CancelCheck cancelled;
};

// Turns the Audio messages of one call into pieces, whichever kind they hold. Methods throw
// kInvalidInput with the cause, and whatever the sink throws.
class AudioIntake {
 public:
  AudioIntake(IntakeOptions options, Fingerprinter::Sink sink);

  // Before any audio: the pieces of PCM and of encoded audio will say what they sound like.
  void Describe() { describe_ = true; }

  void AddPitchVariants() { options_.fingerprint.pitch_variants = true; }
  // Likewise: their samples go here, and the sink gets only a fingerprint's pieces.
  void MakeGlimpses(Glimpser::Sink sink) { glimpse_sink_ = std::move(sink); }

  void Push(const v1::Audio& audio);

  // Emits the remaining pieces. An encoded file is only decoded now: its index may come last.
  void Finish() {
    while (!FinishSome()) {
    }
  }
  // The same, for some minutes of an encoded file at a time. Returns whether all is done.
  bool FinishSome();

  // Both are whole after Finish.
  const AudioDetails& details() const { return details_; }
  const std::string& warning() const { return warning_; }

 private:
  void PushPcm(const v1::Pcm& pcm);
  void PushSamples(int sample_rate, std::span<const float> samples);
  bool DecodeSome();
  void CheckFormat(int sample_rate, int channels) const;

  IntakeOptions options_;
  BudgetShare memory_{Budget::kMemory};
  BudgetShare spool_{Budget::kSpool};
  Fingerprinter::Sink sink_;
  v1::Audio::KindCase kind_ = v1::Audio::KIND_NOT_SET;
  std::optional<DescribingFingerprinter> fingerprinter_;
  Glimpser::Sink glimpse_sink_;
  std::optional<Glimpser> glimpser_;
  std::optional<SampleLayout> pcm_layout_;
  MonoConverter pcm_converter_;
  AudioHash pcm_hash_;
  std::unique_ptr<FileSource> encoded_;
  std::optional<FollowingReader> file_decoder_;
  std::optional<PushDecoder> stream_decoder_;
  BpfReader fingerprint_reader_;
  AudioDetails details_;
  std::string warning_;
  bool describe_ = false;
};

// A sink that keeps the pieces, and throws kLimitExceeded past `most_seconds` or the memory budget.
Fingerprinter::Sink KeepUpTo(int64_t most_seconds, std::string flag, Fingerprint& pieces);

// Throws kInvalidInput unless the pieces hold about 1 s.
void CheckLongEnough(PieceSpan pieces);

}  // namespace barkprint::inline api
