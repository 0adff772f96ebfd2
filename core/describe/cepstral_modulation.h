#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/audio/mono_converter.h"
#include "core/fingerprint/fft.h"

namespace barkprint::inline describe {

// From `first` to `last`, both included, as the paper gives its ranges.
struct IndexRange {
  int first;
  int last;

  int size() const { return last - first + 1; }
};

// How strongly each cepstral coefficient q changes at each modulation frequency v.
struct ModulationSpectrum {
  ModulationSpectrum(int coefficient_count, int frequency_count)
      : coefficients(coefficient_count),
        frequencies(frequency_count),
        magnitudes(static_cast<size_t>(coefficients) * frequencies) {}

  float at(int q, int v) const { return magnitudes[q * frequencies + v]; }
  double Mean(IndexRange q, IndexRange v) const;

  // Makes this the mean over its own windows and the other's.
  void Pool(const ModulationSpectrum& other);

  int coefficients;
  int frequencies;
  std::vector<float> magnitudes;  // [q][v]
  int windows = 0;                // That it is the mean of.
  double power = 0;               // Of the analyzed band, relative to full scale.
};

// Mono samples to the cepstral modulation spectra of half-overlapping windows: equations 1 to 3 of
// the paper that docs/describe.md names. Memory is bounded, and how the samples are cut into calls
// changes nothing. One thread at a time.
class CepstralModulation {
 public:
  struct Shape {
    int rate;              // That the audio is resampled to.
    int subframe;          // In samples. They overlap by half.
    int bins;              // The lowest bins of a subframe, and as many cepstral coefficients.
    int window;            // In subframes. A multiple of 16.
    float relative_floor;  // Each bin is raised by this share of the bins' mean power.

    ModulationSpectrum EmptySpectrum() const { return {bins, window / 2 + 1}; }
  };
  // Also gets the middle of the window, in seconds.
  using Sink = std::function<void(const ModulationSpectrum&, double)>;

  // Gets each subframe's powers, with the floor added, and their logarithms.
  using SubframeSink = std::function<void(std::span<const float>, std::span<const float>)>;

  CepstralModulation(int sample_rate, const Shape& shape, Sink sink, SubframeSink on_subframe = {});

  // A sample that is not finite makes the power of its windows so too.
  void Push(std::span<const float> samples);

  // Emits the last whole windows, and returns the seconds that were pushed. Call once.
  double Finish();

 private:
  void Drain();
  void AnalyzeSubframe(const float* samples);
  void EmitWindow();

  Shape shape_;
  Sink sink_;
  SubframeSink on_subframe_;
  SampleLayout layout_;
  MonoConverter resampler_;
  Fft subframe_fft_;
  Fft cepstrum_fft_;
  Fft window_fft_;
  std::vector<float> hann_;
  int64_t pushed_ = 0;
  std::vector<float> waiting_;    // Resampled, from the next subframe on.
  AlignedVector<float> cepstra_;  // [q][subframe of the window]
  std::vector<float> powers_;     // Of the window's subframes so far.
  int64_t windows_ = 0;
  ModulationSpectrum spectrum_;
  AlignedVector<float> real_scratch_;
  AlignedVector<float> log_scratch_;
  AlignedVector<Complex> complex_scratch_;
};

}  // namespace barkprint::inline describe
