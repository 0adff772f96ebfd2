#pragma once

#include <span>
#include <vector>

#include "core/fingerprint/fft.h"
#include "core/pursuit/atom.h"

namespace barkprint::inline pursuit {

// What the atoms of one octave share.
struct Octave {
  static const Octave& Of(int octave);

  // Both are padded with zeros to whole vectors.
  AlignedVector<float> window;  // Of two scales.
  // For each bin, what gives its cosine and its sine unit energy. A sine that is not there has 0.
  AlignedVector<float> cosine_gains;
  AlignedVector<float> sine_gains;
  Fft fft;
};

// Samples, with room on either side for the atoms whose frames are within FramesIn.
class AtomSignal {
 public:
  static constexpr int kMargin = 2 * kAtomReach;

  explicit AtomSignal(int64_t length) : length_(length), samples_(length + int64_t{2} * kMargin) {}

  int64_t length() const { return length_; }
  std::span<float> samples() { return {&samples_[kMargin], static_cast<size_t>(length_)}; }
  std::span<const float> with_margins() const { return samples_; }
  const float* StartOf(const Atom& atom) const {
    return &samples_[kMargin + atom.centre() - atom.scale()];
  }

  // The amplitude with which `atom` would take the most energy.
  Complex Project(const Atom& atom) const;
  void Add(const Atom& atom, float gain = 1);

 private:
  int64_t length_;
  AlignedVector<float> samples_;
};

}  // namespace barkprint::inline pursuit
