#include "core/describe/cepstral_modulation.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/fingerprint/fingerprinter.h"
#include "core/fingerprint/kernels.h"

namespace barkprint::inline describe {
namespace {

constexpr size_t kSamplesPerDrain = 1 << 11;  // The resampler keeps six times as many.
constexpr float kHannPower = 0.375F;
constexpr float kQuietestModulated = 1e-8F;  // -80 dBFS: quieter noise has no modulation.

int WholeVectors(int count) { return (count + 63) / 64 * 64; }

}  // namespace

double ModulationSpectrum::Mean(IndexRange q, IndexRange v) const {
  double sum = 0;
  for (int row = q.first; row <= q.last; ++row) {
    for (int column = v.first; column <= v.last; ++column) sum += at(row, column);
  }
  return sum / (q.size() * v.size());
}

void ModulationSpectrum::Pool(const ModulationSpectrum& other) {
  if (other.windows == 0) return;
  windows += other.windows;
  const float weight = static_cast<float>(other.windows) / static_cast<float>(windows);
  for (size_t i = 0; i < magnitudes.size(); ++i)
    magnitudes[i] += weight * (other.magnitudes[i] - magnitudes[i]);
  power += weight * (other.power - power);
}

CepstralModulation::CepstralModulation(int sample_rate, const Shape& shape, Sink sink,
                                       SubframeSink on_subframe)
    : shape_(shape),
      sink_(std::move(sink)),
      on_subframe_(std::move(on_subframe)),
      layout_{.sample_rate = sample_rate, .channels = 1},
      resampler_(shape.rate),
      subframe_fft_(Fft::Kind::kRealForward, shape.subframe),
      cepstrum_fft_(Fft::Kind::kRealForward, 2 * (shape.bins - 1)),
      window_fft_(Fft::Kind::kRealForward, shape.window),
      hann_(shape.subframe),
      cepstra_(static_cast<size_t>(shape.bins) * shape.window),
      spectrum_(shape.EmptySpectrum()),
      real_scratch_(shape.subframe),
      log_scratch_(shape.subframe),
      complex_scratch_(std::max(shape.subframe, shape.window)) {
  CheckSampleRate(sample_rate);
  for (int i = 0; i < shape.subframe; ++i)
    hann_[i] = static_cast<float>(1 - std::cos(2 * std::numbers::pi * i / shape.subframe)) / 2;
  spectrum_.windows = 1;
}

void CepstralModulation::Push(std::span<const float> samples) {
  pushed_ += std::ssize(samples);
  while (!samples.empty()) {
    const size_t taken = std::min(samples.size(), kSamplesPerDrain);
    const auto* bytes = reinterpret_cast<const uint8_t*>(samples.data());
    resampler_.Push(layout_, &bytes, taken, waiting_);
    samples = samples.subspan(taken);
    Drain();
  }
}

double CepstralModulation::Finish() {
  resampler_.Flush(waiting_);
  Drain();
  return static_cast<double>(pushed_) / layout_.sample_rate;
}

void CepstralModulation::Drain() {
  ptrdiff_t start = 0;
  for (; start + shape_.subframe <= std::ssize(waiting_); start += shape_.subframe / 2) {
    AnalyzeSubframe(&waiting_[start]);
    if (std::ssize(powers_) == shape_.window) EmitWindow();
  }
  waiting_.erase(waiting_.begin(), waiting_.begin() + start);
}

void CepstralModulation::AnalyzeSubframe(const float* samples) {
  const int bins = shape_.bins;
  const auto length = static_cast<float>(shape_.subframe);
  float* values = real_scratch_.data();
  // A constant offset would raise the floor over everything else.
  std::copy_n(samples, shape_.subframe, values);
  const float offset = Sum(values, shape_.subframe) / length;
  for (int i = 0; i < shape_.subframe; ++i) values[i] = (values[i] - offset) * hann_[i];
  subframe_fft_(values, complex_scratch_.data());

  const int padded = WholeVectors(bins);
  SquaredMagnitudes(complex_scratch_.data(), padded, values);
  std::fill(values + bins, values + padded, 0.0F);
  const float total = Sum(values, padded);
  const float floor = shape_.relative_floor * total / static_cast<float>(bins) +
                      kQuietestModulated * kHannPower * length;
  for (int bin = 0; bin < padded; ++bin) values[bin] += floor;
  float* logs = log_scratch_.data();
  FlooredLogs(values, floor, padded, logs);

  if (on_subframe_) on_subframe_(std::span(values, bins), std::span(logs, bins));

  const int size = 2 * (bins - 1);
  std::reverse_copy(logs + 1, logs + bins - 1, logs + bins);
  cepstrum_fft_(logs, complex_scratch_.data());
  float* column = &cepstra_[powers_.size()];
  for (int q = 0; q < bins; ++q)
    column[q * shape_.window] = complex_scratch_[q].real() / static_cast<float>(size);
  powers_.push_back(2 * total / (kHannPower * length * length));
}

void CepstralModulation::EmitWindow() {
  const int hop = shape_.window / 2;
  for (int q = 0; q < shape_.bins; ++q) {
    float* row = &cepstra_[q * shape_.window];
    window_fft_(row, complex_scratch_.data());
    float* magnitudes = &spectrum_.magnitudes[q * spectrum_.frequencies];
    for (int v = 0; v <= hop; ++v) magnitudes[v] = std::sqrt(std::norm(complex_scratch_[v]));
    std::copy_n(row + hop, hop, row);
  }
  spectrum_.power = std::accumulate(powers_.begin(), powers_.end(), 0.0) / shape_.window;
  powers_.erase(powers_.begin(), powers_.begin() + hop);
  const double subframes = static_cast<double>(++windows_ * hop) + 0.5;
  sink_(spectrum_, subframes * shape_.subframe / 2 / shape_.rate);
}

}  // namespace barkprint::inline describe
