#pragma once

#include <functional>
#include <memory>
#include <span>

#include "core/fingerprint/bark_bank.h"
#include "core/fingerprint/envelope.h"

namespace barkprint {

// Cuts mono samples into overlapping blocks and emits their band envelopes, a second at a time.
class EnvelopeStage {
 public:
  using Sink = std::function<void(const EnvelopeSecond&)>;

  // Gets circular blocks of BarkBank::Baseband and BarkBank::Channels, and how many further ticks
  // to take from them. They come before their envelopes do.
  using BasebandSink = std::function<void(std::span<const Complex> baseband,
                                          std::span<const Complex> channels, int ticks)>;

  // Of each block, as much as lies between two is kept, up to a quarter of a second before its end.
  struct Blocks {
    int seconds;
    int half_seconds_apart;
  };
  static constexpr Blocks kPrompt{2, 2};
  static constexpr Blocks kCheapest{kLongestBlockSeconds, 7};

  // `baseband_sink` may be empty.
  EnvelopeStage(int sample_rate, int semitones, Sink sink, BasebandSink baseband_sink,
                Blocks blocks);

  void Push(std::span<const float> samples);

  // Emits the rest, as if nothing but its mean followed. Call once.
  void Finish();

 private:
  int64_t BlockStart() const;
  void Write(std::span<const float> samples);
  void ProcessBlock(int64_t envelope_end);

  int sample_rate_;
  int64_t block_seconds_;
  int64_t halves_per_hop_;
  std::shared_ptr<const BarkBank> bank_;
  Sink sink_;
  BasebandSink baseband_sink_;
  // Sample i lies at i modulo the size, so the ring begins on a whole second, as the envelopes
  // do, even where a block's edges fall between samples.
  AlignedVector<float> ring_;
  std::vector<float> taper_;
  int64_t written_ = 0;
  int64_t blocks_ = 0;
  EnvelopeSecond second_;
};

}  // namespace barkprint
