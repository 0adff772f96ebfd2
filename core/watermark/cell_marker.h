#pragma once

#include "core/fingerprint/fft.h"
#include "core/watermark/cell_code.h"
#include "core/watermark/mark_mixer.h"

namespace barkprint::inline watermark {

// Adds the default mark, in bounded memory. A cell changes the more, the weaker it is beside its
// neighbours, since the ear then misses it and the reader does not.
class CellMarker final : public Marker {
 public:
  CellMarker(const MarkKey& key, const MarkingOptions& options, FrameSink sink);

  void Push(std::span<const float> frames) override;
  void Finish() override;

 private:
  void MarkWindow(const float* host);
  void FindChanges();
  std::vector<float> Spread(const std::vector<float>& powers) const;

  MarkingOptions options_;
  CellGrid<int8_t> signs_;
  size_t size_;  // Of a window, in frames.
  Fft forward_;
  Fft inverse_;
  MarkMixer mixer_;
  std::vector<float> window_;
  std::vector<float> upward_;  // What is left of masking from one bin to the next.
  std::vector<float> downward_;
  std::vector<float> spread_of_ones_;
  std::vector<float> pulses_;  // Across each band.

  AlignedVector<float> samples_;
  std::vector<AlignedVector<Complex>> spectra_;  // For each channel.
  std::vector<float> changes_;                   // For each bin, as a share of it.
  std::vector<float> slow_masks_;  // They lag behind an attack, which the change would smear.
  std::vector<float> host_;
  std::vector<float> mark_;  // Of the window.
  int64_t position_;         // Of the window's first frame.
  int64_t frames_ = 0;
};

}  // namespace barkprint::inline watermark
