#include "core/fingerprint/fingerprinter.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "core/base/error.h"
#include "core/fingerprint/carrier_stage.h"
#include "core/fingerprint/decimator.h"
#include "core/fingerprint/envelope_stage.h"
#include "core/fingerprint/modulation_stage.h"
#include "core/fingerprint/peak_stage.h"
#include "core/fingerprint/piece_codec.h"
#include "core/fingerprint/sign_stage.h"

namespace barkprint {
namespace {

// Signs survive a shift of one semitone, so these cover -7 to 7: speeds of 0.7 to 1.4.
constexpr std::array<int, kPitchVariants> kVariantSemitones = {-6, -4, -2, 2, 4, 6};

// Far above any real level, and low enough that fourth powers fit a float.
constexpr float kLargestSample = 1e7F;

constexpr size_t kSamplesPerDrain = 1 << 16;

}  // namespace

void CheckSampleRate(int64_t sample_rate) {
  if (sample_rate < kLowestSampleRate || sample_rate > kHighestSampleRate) {
    throw InvalidInput(fmt::format("a sample rate of {} Hz is outside {} to {} Hz", sample_rate,
                                   kLowestSampleRate, kHighestSampleRate));
  }
}

// The stages for one pitch: samples -> fewer samples -> envelopes -> signs and frames -> pieces.
// Only the audio's own pitch has peaks and carriers, which branch off beside the envelopes.
class Fingerprinter::Chain {
 public:
  Chain(int sample_rate, int semitones, EnvelopeStage::Blocks blocks)
      : semitones_(semitones),
        peaks_(semitones == 0 ? std::make_unique<PeakStage>() : nullptr),
        signs_([this](Piece piece) { pieces_.push_back(std::move(piece)); }),
        frames_([this](int64_t second, const Frame& frame) {
          pieces_.at(second - pieces_.front().number).features.frame = frame;
        }),
        decimator_(sample_rate, BarkBank::HighestHz(semitones),
                   [this](std::span<const float> samples) {
                     envelopes_.Push(samples);
                     if (tap_) tap_(samples);
                   }),
        envelopes_(
            decimator_.sample_rate(), semitones,
            [this](const EnvelopeSecond& second) {
              signs_.Push(second);
              frames_.Push(second);
            },
            peaks_ ? std::bind_front(&Chain::PushBaseband, this) : EnvelopeStage::BasebandSink(),
            blocks) {}

  int semitones() const { return semitones_; }

  int Tap(SampleSink tap) {
    tap_ = std::move(tap);
    return decimator_.sample_rate();
  }

  void Push(std::span<const float> samples) { decimator_.Push(samples); }

  void Finish() {
    decimator_.Finish();
    envelopes_.Finish();
    if (peaks_) peaks_->Finish();
    signs_.Finish();
    frames_.Finish();
  }

  bool HasPiece(bool finished) const {
    if (pieces_.empty()) return false;
    const Piece& next = pieces_.front();
    return finished || next.features.frame || next.number < kFrameSeconds - 1;
  }

  Piece TakePiece(bool for_catalog = false) {
    Piece piece = std::move(pieces_.front());
    pieces_.pop_front();
    if (!peaks_) return piece;
    peaks_->Fill(piece, for_catalog ? kCatalogPeaksPerSecond : kQueryPeaksPerSecond);
    carriers_.Fill(piece);
    return piece;
  }

 private:
  void PushBaseband(std::span<const Complex> baseband, std::span<const Complex> channels,
                    int ticks) {
    peaks_->Push(baseband, ticks);
    carriers_.Push(channels, ticks);
  }

  int semitones_;
  SampleSink tap_;
  std::deque<Piece> pieces_;
  std::unique_ptr<PeakStage> peaks_;
  CarrierStage carriers_;
  SignStage signs_;
  ModulationStage frames_;
  Decimator decimator_;
  EnvelopeStage envelopes_;
};

Fingerprinter::Fingerprinter(int sample_rate, const FingerprintOptions& options, Sink sink)
    : options_(options), sink_(std::move(sink)) {
  CheckSampleRate(sample_rate);
  const auto blocks = options.prompt ? EnvelopeStage::kPrompt : EnvelopeStage::kCheapest;
  chains_.push_back(std::make_unique<Chain>(sample_rate, 0, blocks));
  if (!options.pitch_variants) return;
  for (const int semitones : kVariantSemitones) {
    chains_.push_back(std::make_unique<Chain>(sample_rate, semitones, blocks));
  }
}

Fingerprinter::~Fingerprinter() = default;

int Fingerprinter::TapLowBand(SampleSink tap) { return chains_.front()->Tap(std::move(tap)); }

void Fingerprinter::Push(std::span<const float> samples) {
  if (!AllWithin(samples.data(), samples.size(), kLargestSample)) {
    throw InvalidInput("the audio holds samples that are NaN, infinite or far above full scale");
  }
  while (!samples.empty()) {
    const size_t taken = std::min(samples.size(), kSamplesPerDrain);
    for (const auto& chain : chains_) chain->Push(samples.first(taken));
    samples = samples.subspan(taken);
    Drain(/*finished=*/false);
  }
}

void Fingerprinter::Finish() {
  for (const auto& chain : chains_) chain->Finish();
  Drain(/*finished=*/true);
}

void Fingerprinter::Drain(bool finished) {
  // The chains' filters lag by different times, and their rates may round the end differently.
  const auto is_ready = [finished](const auto& chain) { return chain->HasPiece(finished); };
  while (finished ? is_ready(chains_.front()) : std::ranges::all_of(chains_, is_ready)) {
    Piece piece = chains_.front()->TakePiece(/*for_catalog=*/!options_.strengths);
    piece.number += options_.first_number;
    if (!options_.strengths) DropQueryParts(piece);
    for (const auto& chain : std::span(chains_).subspan(1)) {
      piece.variants.push_back(
          {chain->semitones(), is_ready(chain) ? chain->TakePiece().features : Features()});
    }
    sink_(std::move(piece));
  }
}

Fingerprint FingerprintOf(std::span<const float> samples, int sample_rate,
                          const FingerprintOptions& options) {
  Fingerprint pieces;
  Fingerprinter fingerprinter(sample_rate, options,
                              [&](Piece piece) { pieces.push_back(std::move(piece)); });
  fingerprinter.Push(samples);
  fingerprinter.Finish();
  return pieces;
}

}  // namespace barkprint
