#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/describe/cepstral_modulation.h"
#include "core/describe/sound_context.h"
#include "core/fingerprint/decimator.h"

namespace barkprint::inline describe {

// 8 CMRARE parameters, 18 log strengths of modulation by cepstral range and speed, and how much 20
// such strengths vary, and then SoundContext's. A change to them needs tools/train_sounds.py to be
// run again.
inline constexpr int kSoundFeatures = 46 + kContextFeatures;

struct SoundSecond {
  std::vector<double> features;  // Empty if the audio is too short to have any.
  double power = 0;              // Of the analyzed band, relative to full scale.
  double change = 0;             // How much the spectrum's detail moves: about 0 for a steady tone.
};

// Mono samples to the features of each second, taken from the 4 s around it. They read only the
// band of a telephone, so the audio's own bandwidth tells them nothing. One thread at a time.
class SoundFeatures {
 public:
  // `preview` is the next second, with this one's context in place of its own. The last has none.
  using Sink = std::function<void(const SoundSecond& second, const SoundSecond* preview)>;

  SoundFeatures(int sample_rate, Sink sink);
  SoundFeatures(const SoundFeatures&) = delete;
  SoundFeatures& operator=(const SoundFeatures&) = delete;

  void Push(std::span<const float> samples);

  // Emits the remaining seconds, and one that has only begun. Call once.
  void Finish();

 private:
  static constexpr size_t kCells = 20;
  using Cells = std::array<double, kCells>;  // [cepstral range][speed]

  // Some windows in a row.
  struct Windows {
    Windows();

    ModulationSpectrum mean;
    std::vector<Cells> log_strengths;  // Of each.
  };

  static Cells LogStrengths(const ModulationSpectrum& spectrum);
  static SoundSecond SecondOf(const Windows& windows);
  void Add(const ModulationSpectrum& spectrum, double middle_seconds);
  void Advance();
  void EmitHeld(std::optional<SoundSecond> next);

  Sink sink_;
  int64_t edge_ = 0;                 // The whole second within half a second of the newest window.
  Windows earlier_;                  // Around the edge before it.
  Windows later_;                    // Around the edge itself.
  std::optional<SoundSecond> held_;  // Until it lies in the middle of the context.
  SoundContext context_;
  int sample_rate_;
  int64_t pushed_ = 0;
  Decimator decimator_;  // It leaves the resampler a third of the work.
  CepstralModulation modulation_;
};

}  // namespace barkprint::inline describe
