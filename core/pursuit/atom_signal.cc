#include "core/pursuit/atom_signal.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/pursuit/atom_kernels.h"

namespace barkprint::inline pursuit {
namespace {

Octave MakeOctave(int number) {
  const int scale = 1 << number;
  const size_t padded_bins = (scale + 16) / 16 * size_t{16};
  Octave octave{AlignedVector<float>(std::max<size_t>(kKernelBlock, size_t{2} * scale)),
                AlignedVector<float>(padded_bins), AlignedVector<float>(padded_bins),
                Fft(Fft::Kind::kRealForward, 2 * scale)};
  const auto bell = [](double time) { return std::exp(-2 * std::numbers::pi * time * time); };
  AlignedVector<float> squares(size_t{2} * scale);
  for (int i = 0; i < 2 * scale; ++i) {
    // It is lowered to end at zero, so that no atom clicks.
    octave.window[i] = static_cast<float>(bell(static_cast<double>(i) / scale - 1) - bell(1));
    squares[i] = octave.window[i] * octave.window[i];
  }
  AlignedVector<Complex> spectrum(scale + 1);
  octave.fft(squares.data(), spectrum.data());
  for (int bin = 0; bin <= scale; ++bin) {
    const float whole = spectrum[0].real();
    const float doubled = spectrum[2 * static_cast<size_t>(std::min(bin, scale - bin))].real();
    octave.cosine_gains[bin] = std::sqrt(2 / (whole + doubled));
    octave.sine_gains[bin] = bin % scale == 0 ? 0 : std::sqrt(2 / (whole - doubled));
  }
  return octave;
}

WindowedWave WaveOf(const Atom& atom) {
  const AlignedVector<float>& window = Octave::Of(atom.octave).window;
  return {window.data(), window.size(), atom.scale(), 2 * std::numbers::pi * atom.frequency()};
}

Complex Scaled(const Atom& atom, Complex value) {
  const Octave& octave = Octave::Of(atom.octave);
  return {value.real() * octave.cosine_gains[atom.bin], value.imag() * octave.sine_gains[atom.bin]};
}

}  // namespace

const Octave& Octave::Of(int octave) {
  static const std::vector<Octave> kAll = [] {
    std::vector<Octave> all;
    for (int number = 1; number <= kOctaves; ++number) all.push_back(MakeOctave(number));
    return all;
  }();
  return kAll[octave - 1];
}

Complex AtomSignal::Project(const Atom& atom) const {
  return Scaled(atom, Correlate(WaveOf(atom), StartOf(atom)));
}

void AtomSignal::Add(const Atom& atom, float gain) {
  AddWave(WaveOf(atom), Scaled(atom, gain * atom.amplitude),
          &samples_[kMargin + atom.centre() - atom.scale()]);
}

}  // namespace barkprint::inline pursuit
