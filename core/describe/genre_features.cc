#include "core/describe/genre_features.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "core/base/error.h"
#include "core/describe/cmrare.h"
#include "core/fingerprint/silence.h"

namespace barkprint::inline describe {
namespace {

// The parameters, ranges and equation numbers are the paper's.
constexpr int kCmmWindow = 512;
constexpr int kTop = kCmmWindow / 2;
constexpr int kCmrareOrder = 10;
constexpr double kAnalyzedSeconds = 60;
constexpr double kBlockSeconds = 4;  // Just under the hop of the CMM windows.

// All that the CMM features read of the cepstrum is its mean over these ranges.
enum Row { kLoudness, kEnvelope, kHighPitch, kLowPitch, kWide };
constexpr std::array<IndexRange, 5> kRows = {{{0, 0}, {1, 30}, {31, 130}, {131, 256}, {1, 150}}};
constexpr std::array<IndexRange, 3> kGenreSpeeds = {{{2, 86}, {87, 171}, {172, 256}}};
constexpr std::array<IndexRange, 4> kBeatOctaves = {{{5, 22}, {11, 44}, {22, 87}, {44, 175}}};

CepstralModulation::Shape ShapeOf(GenreFeatureSet set) {
  return {.rate = 16000,
          .subframe = 512,
          .bins = 257,
          .window = set == GenreFeatureSet::kCmm ? kCmmWindow : kCmrareWindow,
          .relative_floor = 0};
}

// Equation 5.
ModulationSpectrum RowsOf(const ModulationSpectrum& spectrum) {
  ModulationSpectrum rows(kRows.size(), spectrum.frequencies);
  rows.windows = spectrum.windows;
  rows.power = spectrum.power;
  auto out = rows.magnitudes.begin();
  for (const IndexRange range : kRows) {
    for (int v = 0; v <= kTop; ++v) *out++ = static_cast<float>(spectrum.Mean(range, {v, v}));
  }
  return rows;
}

// Equations 7 and 8.
void AppendTimbre(const ModulationSpectrum& rows, std::vector<double>& features) {
  for (const int row : {kEnvelope, kHighPitch, kLowPitch}) {
    double roll_off = 0;
    for (int v = 0; v <= kTop; ++v) roll_off += (kCmmWindow + 1.0 - 3 * v) * v * rows.at(row, v);
    features.push_back(roll_off);
  }
  for (const int row : {kEnvelope, kHighPitch, kLowPitch}) {
    for (const IndexRange speed : kGenreSpeeds) features.push_back(rows.Mean({row, row}, speed));
  }
}

// Equations 9 to 12.
void AppendRhythm(const ModulationSpectrum& rows, std::vector<double>& features) {
  std::array<double, kBeatOctaves.size()> places;
  std::array<double, kBeatOctaves.size()> strengths;
  for (size_t i = 0; i < kBeatOctaves.size(); ++i) {
    int peak = kBeatOctaves[i].first;
    for (int v = peak; v <= kBeatOctaves[i].last; ++v) {
      if (rows.at(kLoudness, v) > rows.at(kLoudness, peak)) peak = v;
    }
    places[i] = peak;
    strengths[i] = rows.at(kLoudness, peak) + 1e-6;  // A steady tone has none.
  }
  for (const auto& values : {places, strengths}) {
    for (size_t i = 0; i < values.size(); ++i)
      features.push_back(values[i] / (i > 0 ? values[0] : 1));
  }
}

// Equation 13, times the frequency, less its straight line.
void AppendRegularity(const ModulationSpectrum& rows, std::vector<double>& features) {
  constexpr double kMiddle = (1 + kTop) / 2.0;
  const auto linear = [&](int v) { return static_cast<double>(v) * rows.at(kWide, v); };
  double mean = 0;
  double slope = 0;
  for (int v = 1; v <= kTop; ++v) {
    mean += linear(v) / kTop;
    slope += linear(v) * (v - kMiddle) / (kTop * (kTop * kTop - 1) / 12.0);
  }
  double deviation = 0;
  double square = 0;
  for (int v = 1; v <= kTop; ++v) {
    const double off = std::abs(linear(v) - mean - slope * (v - kMiddle));
    deviation += off / kTop;
    square += off * off / kTop;
  }
  features.insert(features.end(), {deviation, square - deviation * deviation});
}

}  // namespace

GenreFeatures::GenreFeatures(int sample_rate, GenreFeatureSet set)
    : set_(set),
      modulation_(sample_rate, ShapeOf(set), std::bind_front(&GenreFeatures::Add, this)) {}

void GenreFeatures::Add(const ModulationSpectrum& spectrum, double middle_seconds) {
  if (set_ == GenreFeatureSet::kCmm) {
    blocks_.push_back({middle_seconds, RowsOf(spectrum)});
  } else if (blocks_.empty() || middle_seconds >= blocks_.back().seconds + kBlockSeconds) {
    blocks_.push_back({middle_seconds, spectrum});
  } else {
    blocks_.back().spectrum.Pool(spectrum);
  }
}

std::vector<double> GenreFeatures::Finish() {
  const double seconds = modulation_.Finish();
  if (seconds < kLeastGenreSeconds)
    throw InvalidInput(fmt::format("a genre needs at least {} s of audio", kLeastGenreSeconds));
  const ModulationSpectrum& first = blocks_.front().spectrum;
  ModulationSpectrum mean(first.coefficients, first.frequencies);
  for (const Block& block : blocks_) {
    // A CMM window reaches a block's length to either side, and a pooled block to its right.
    const double start = block.seconds - (set_ == GenreFeatureSet::kCmm ? kBlockSeconds : 0);
    const double end = block.seconds + kBlockSeconds;
    if (start >= (seconds - kAnalyzedSeconds) / 2 && end <= (seconds + kAnalyzedSeconds) / 2)
      mean.Pool(block.spectrum);
  }
  if (!std::isfinite(mean.power))
    throw InvalidInput("the audio holds samples that are NaN, infinite or far above full scale");
  if (mean.power < std::pow(10, kSilenceDb / 10))
    throw InvalidInput("a genre needs sound, and the middle of the audio is silent");
  if (set_ == GenreFeatureSet::kCmrare) return Cmrare(mean, kCmrareOrder);
  std::vector<double> features;
  AppendTimbre(mean, features);
  AppendRhythm(mean, features);
  AppendRegularity(mean, features);
  return features;
}

}  // namespace barkprint::inline describe
