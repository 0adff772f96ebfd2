#pragma once

#include <deque>
#include <functional>
#include <span>

#include "core/fingerprint/decimator.h"
#include "core/fingerprint/fft.h"
#include "core/watermark/cell_code.h"

namespace barkprint::inline watermark {

inline constexpr int kRowsPerSlot = 4;
inline constexpr double kRowSeconds = kCellSeconds / kRowsPerSlot;
inline constexpr int kLevelOfOneDeviation = 24;

// A spectrogram of how far each point stands above its surroundings, in their own deviations.
// Equalizers, compressors and turned phases leave that alone. Row n is centred on n * kRowSeconds.
class CellLevels {
 public:
  using Row = std::vector<int8_t>;

  CellLevels(int sample_rate, std::function<void(Row)> sink);
  CellLevels(const CellLevels&) = delete;
  CellLevels& operator=(const CellLevels&) = delete;
  ~CellLevels() = default;

  // Of a row. Those above half the sample rate are 0.
  size_t bins() const { return bins_; }
  double bin_hertz() const { return static_cast<double>(decimator_.sample_rate()) / size_; }

  void Push(std::span<const float> samples) { decimator_.Push(samples); }
  void Finish();

 private:
  void Take(std::span<const float> samples);
  void AddLogs(const float* samples);
  void Emit();

  std::function<void(Row)> sink_;
  Decimator decimator_;
  int size_;  // Of the transform.
  size_t bins_;
  Fft fft_;
  std::vector<float> window_;
  std::vector<float> held_;
  int64_t dropped_ = 0;
  int64_t rows_ = 0;
  AlignedVector<float> windowed_;
  AlignedVector<Complex> spectrum_;
  std::deque<std::vector<float>> logs_;
};

}  // namespace barkprint::inline watermark
