#include "core/describe/timbre_features.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/describe/mel_cepstrum.h"
#include "core/fingerprint/fft.h"

namespace barkprint::inline describe {
namespace {

constexpr int kWindow = 1024;
constexpr int kHop = 256;
constexpr int kBins = kWindow / 2;
constexpr int kCoefficients = 18;
constexpr double kQuietShare = 1e-4;  // Of the loudest frame. Quieter ones have no timbre.
constexpr double kFloorShare = 1e-8;
constexpr std::array<int, 8> kContrastEdges = {1, 10, 19, 37, 74, 149, 297, kBins};
constexpr int kZones = 4;  // Of the mel bands.
constexpr int kModulationSize = 512;
constexpr std::array<int, 8> kModulationEdges = {1, 4, 8, 16, 32, 64, 128, 256};  // Of 0.17 Hz.

using Spectrum = std::array<float, kBins>;

class Statistics {
 public:
  void Add(const std::vector<double>& values) {
    sums_.resize(values.size());
    squares_.resize(values.size());
    ++count_;
    for (size_t i = 0; i < values.size(); ++i) {
      sums_[i] += values[i];
      squares_[i] += values[i] * values[i];
    }
  }

  void AppendTo(std::vector<double>& features, bool with_deviations) const {
    for (size_t i = 0; i < sums_.size(); ++i) {
      const double mean = sums_[i] / count_;
      features.push_back(mean);
      if (with_deviations)
        features.push_back(
            std::log(std::sqrt(std::max(0.0, squares_[i] / count_ - mean * mean)) + 1e-3));
    }
  }

 private:
  std::vector<double> sums_;
  std::vector<double> squares_;
  double count_ = 0;
};

std::vector<Spectrum> SpectraOf(const std::vector<float>& samples) {
  const Fft fft(Fft::Kind::kRealForward, kWindow);
  std::array<float, kWindow> window{};
  for (int i = 0; i < kWindow; ++i)
    window[i] = static_cast<float>(1 - std::cos(2 * std::numbers::pi * i / kWindow));
  AlignedVector<float> windowed(kWindow);
  AlignedVector<Complex> bins(kBins + 1);
  std::vector<Spectrum> spectra;
  for (size_t first = 0; first + kWindow <= samples.size(); first += kHop) {
    std::transform(window.begin(), window.end(), &samples[first], windowed.begin(),
                   std::multiplies());
    fft(windowed.data(), bins.data());
    std::transform(bins.begin(), bins.end() - 1, spectra.emplace_back().begin(),
                   [](Complex bin) { return std::norm(bin); });
  }
  return spectra;
}

double PowerOf(const Spectrum& spectrum) {
  return std::accumulate(spectrum.begin(), spectrum.end(), 1e-20);
}

// Of each octave: how far its mean power lies above its mean level.
void AppendContrast(const Spectrum& spectrum, double floor, std::vector<double>& values) {
  for (size_t band = 0; band + 1 < kContrastEdges.size(); ++band) {
    const int count = kContrastEdges[band + 1] - kContrastEdges[band];
    double power = 0;
    double level = 0;
    for (const float bin : std::span(spectrum).subspan(kContrastEdges[band], count)) {
      power += (bin + floor) / count;
      level += std::log(bin + static_cast<float>(floor)) / static_cast<float>(count);
    }
    values.push_back(std::log(std::log(power) - level + 0.05));
  }
}

// How alike the fine structure is to that of an earlier frame.
double Likeness(const Spectrum& one, const Spectrum& other) {
  double product = 0;
  for (int bin = 0; bin < kBins; ++bin) product += std::sqrt(one[bin] * other[bin]);
  return -std::log(1.001 - product / std::sqrt(PowerOf(one) * PowerOf(other)));
}

void AppendModulations(const std::vector<MelLevels>& levels, int zone,
                       std::vector<double>& values) {
  constexpr int kWidth = kCepstrumBands / kZones;
  AlignedVector<float> envelope(kModulationSize);
  for (size_t i = 0; i < levels.size(); ++i) {
    for (int band = zone * kWidth; band < (zone + 1) * kWidth; ++band)
      envelope[i] += static_cast<float>(std::exp(levels[i][band] / 3));
  }
  const float sum = std::reduce(envelope.begin(), envelope.end());
  for (size_t i = 0; i < levels.size(); ++i)
    envelope[i] = envelope[i] / sum - 1 / static_cast<float>(levels.size());
  AlignedVector<Complex> bins(kModulationSize / 2 + 1);
  Fft(Fft::Kind::kRealForward, kModulationSize)(envelope.data(), bins.data());
  for (size_t band = 0; band + 1 < kModulationEdges.size(); ++band) {
    double power = 1e-8;
    for (int bin = kModulationEdges[band]; bin < kModulationEdges[band + 1]; ++bin)
      power += std::norm(bins[bin]);
    values.push_back(std::log(power));
  }
}

// The share of loud frames, and how far the levels spread.
void AppendDynamics(std::vector<double> powers, std::vector<double>& values) {
  std::ranges::sort(powers);
  const double mean =
      std::reduce(powers.begin(), powers.end()) / static_cast<double>(powers.size());
  for (const size_t percent : {5, 25, 50, 75, 95, 100})
    values.push_back(std::log(powers[(powers.size() - 1) * percent / 100] / mean + kQuietShare));
}

void Measure(const std::vector<Spectrum>& spectra, Statistics& of_frames, Statistics& of_excerpts) {
  std::vector<double> powers(spectra.size());
  std::ranges::transform(spectra, powers.begin(), PowerOf);
  const double loudest = std::ranges::max(powers);
  std::vector<MelLevels> levels;
  for (size_t i = 0; i < spectra.size(); ++i) {
    MelLevels& now = levels.emplace_back(MelPowers(spectra[i]));
    for (double& level : now) level = std::log(level / loudest + kFloorShare);
    if (powers[i] < kQuietShare * loudest) continue;
    std::vector<double> values = Cepstrum(now, kCoefficients + 1);
    values.erase(values.begin());
    AppendContrast(spectra[i], kFloorShare * loudest / 10, values);
    std::array<double, 2 * size_t{kZones}> changes{};  // Rises and falls.
    for (int band = 0; band < kCepstrumBands; ++band) {
      const double change = now[band] - levels[i - std::min<size_t>(i, 2)][band];
      changes[2 * (band * kZones / kCepstrumBands) + (change < 0 ? 1 : 0)] += std::abs(change);
    }
    for (const double change : changes) values.push_back(std::sqrt(change));
    for (const size_t lag : {2, 5, 12, 30})
      values.push_back(Likeness(spectra[i], spectra[i >= lag ? i - lag : i + lag]));
    of_frames.Add(values);
  }
  std::vector<double> values;
  for (int zone = 0; zone < kZones; ++zone) AppendModulations(levels, zone, values);
  AppendDynamics(powers, values);
  of_excerpts.Add(values);
}

}  // namespace

std::vector<double> TimbreFeatures(const std::vector<Excerpts::Samples>& excerpts) {
  Statistics of_frames;
  Statistics of_excerpts;
  for (const Excerpts::Samples& excerpt : excerpts)
    Measure(SpectraOf(Halved(excerpt)), of_frames, of_excerpts);
  std::vector<double> features;
  of_frames.AppendTo(features, /*with_deviations=*/true);
  of_excerpts.AppendTo(features, /*with_deviations=*/false);
  return features;
}

}  // namespace barkprint::inline describe
