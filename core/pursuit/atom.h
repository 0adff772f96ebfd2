#pragma once

#include <complex>
#include <cstdint>

namespace barkprint::inline pursuit {

inline constexpr int kOctaves = 14;
// No atom reaches further than this to either side of its centre.
inline constexpr int kAtomReach = 1 << kOctaves;

// A real Gabor atom: a sinusoid under the window exp(-2 pi (t / scale)^2), whose scale is 2 to the
// power of `octave` samples. Atoms lie half a scale apart, and half a cycle for each scale.
struct Atom {
  int octave = 1;  // From 1 to kOctaves.
  int frame = 0;
  int bin = 0;  // From 0 to the scale, which is half the sample rate.
  // Of the cosine and of the sine around its centre, each of unit energy.
  std::complex<float> amplitude;

  int scale() const { return 1 << octave; }
  int64_t centre() const { return int64_t{frame} * (scale() / 2); }
  double frequency() const { return 0.5 * bin / scale(); }  // In cycles for each sample.
  float energy() const { return std::norm(amplitude); }

  // The standard deviations of its Wigner-Ville distribution, in the units above.
  double time_spread() const { return 0.19947 * scale(); }
  double frequency_spread() const { return 0.39894 / scale(); }

  bool operator==(const Atom&) const = default;
};

// How many frames of an octave have their centres within `length` samples, or just after them.
inline int FramesIn(int64_t length, int octave) {
  return static_cast<int>((length >> (octave - 1)) + 2);
}

}  // namespace barkprint::inline pursuit
