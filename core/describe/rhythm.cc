#include "core/describe/rhythm.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "core/base/error.h"
#include "core/fingerprint/row_product.h"

namespace barkprint::inline describe {
namespace {

constexpr int kRate = kOnsetRate / 2;
constexpr int kFrameLength = 8 * kRate;
constexpr int kFrameHop = kRate / 2;
constexpr int kShortestFrame = 4 * kRate;
constexpr double kFourierStepHz = 0.25;

// Both transforms are linear in the lags: [lag][each coefficient's real and imaginary part].
constexpr size_t kColumns = 128;
using Matrix = std::vector<float>;

void AddTerm(Matrix& matrix, int lag, int coefficient, std::complex<double> term) {
  if (lag >= kFrameLength) return;
  matrix[lag * kColumns + 2 * coefficient] += term.real();
  matrix[lag * kColumns + 2 * coefficient + 1] += term.imag();
}

// The weight of a sample `distance` away in a Catmull-Rom spline.
double SplineWeight(double distance) {
  const double d = std::abs(distance);
  return d < 1 ? 1 + d * d * (1.5 * d - 2.5) : 2 + d * (-4 + d * (2.5 - 0.5 * d));
}

// The paper's equation 2: resample on an exponential axis, weight by its square root, and take the
// Fourier transform.
Matrix ScaleMatrix() {
  Matrix matrix(kFrameLength * kColumns);
  const double span = std::log(kFrameLength);
  const auto points = static_cast<int>(2 * kFrameLength * span);
  for (int point = 0; point < points; ++point) {
    const double lag = std::exp(span * point / points);
    for (int coefficient = 0; coefficient < kScaleCoefficients; ++coefficient) {
      const std::complex<double> term = std::polar(
          std::sqrt(lag) / points, -2 * std::numbers::pi * (coefficient + 1) * point / points);
      for (int near = static_cast<int>(lag) - 1; near <= static_cast<int>(lag) + 2; ++near)
        AddTerm(matrix, near, coefficient, term * SplineWeight(lag - near));
    }
  }
  return matrix;
}

// The autocorrelation's cosine transform is the power spectrum. Its taper widens each line to the
// step between coefficients.
Matrix FourierMatrix() {
  Matrix matrix(kFrameLength * kColumns);
  const double lags = kRate / kFourierStepHz;
  for (int lag = 0; lag < lags; ++lag) {
    for (int coefficient = 0; coefficient < kScaleCoefficients; ++coefficient) {
      AddTerm(matrix, lag, coefficient,
              (lag == 0 ? 0.5 : 1 - lag / lags) *
                  std::cos(2 * std::numbers::pi * (coefficient + 1) * lag / lags));
    }
  }
  return matrix;
}

const Matrix& MatrixOf(RhythmMeter::Transform transform) {
  static const Matrix scale = ScaleMatrix();
  static const Matrix fourier = FourierMatrix();
  return transform == RhythmMeter::Transform::kScale ? scale : fourier;
}

}  // namespace

RhythmMeter::RhythmMeter(Transform transform)
    : transform_(transform), autocorrelate_(kFrameLength), sums_(kRhythmValues) {}

void RhythmMeter::Add(const Onsets& onsets) {
  latest_ = {latest_[1], latest_[2], onsets};
  if (++added_ % 2 == 0) return;
  for (int band = 0; band < kRhythmBands; ++band)
    bands_[band].push_back((latest_[0][band] + 2 * latest_[1][band] + latest_[2][band]) / 4);
  if (bands_[0].size() < kFrameLength) return;
  MeasureFrame();
  for (std::vector<float>& band : bands_) band.erase(band.begin(), band.begin() + kFrameHop);
}

void RhythmMeter::MeasureFrame() {
  measured_ = true;
  for (int band = 0; band < kRhythmBands; ++band) {
    const std::span<const float> lags = autocorrelate_(bands_[band]);
    if (std::sqrt(lags[0] / bands_[band].size()) < kSteadyRippleDb) continue;
    std::array<float, kColumns> parts{};
    MultiplyRow(lags, MatrixOf(transform_).data(), kColumns, parts.data());
    for (int i = 0; i < kScaleCoefficients; ++i) {
      const double modulus = std::hypot(parts[2 * i], parts[2 * i + 1]);
      sums_[band * kScaleCoefficients + i] +=
          transform_ == Transform::kScale ? modulus : std::sqrt(modulus);
    }
  }
}

std::optional<RhythmSpectrum> RhythmMeter::Finish() {
  if (!measured_ && bands_[0].size() >= kShortestFrame) MeasureFrame();
  const double largest = std::ranges::max(sums_);
  if (largest == 0) return std::nullopt;
  RhythmSpectrum spectrum;
  for (const double sum : sums_) spectrum.push_back(sum / largest);
  return spectrum;
}

RhythmAnalyzer::RhythmAnalyzer(int sample_rate)
    : detector_(sample_rate, [this](const Onsets& onsets) {
        rhythm_.Add(onsets);
        beat_.Add(onsets);
      }) {}

std::string EncodeRhythm(const RhythmSpectrum& spectrum) {
  const float largest = std::ranges::max(spectrum);
  std::string bytes;
  for (const float value : spectrum)
    bytes.push_back(static_cast<char>(std::lround(UINT8_MAX * std::sqrt(value / largest))));
  return bytes;
}

RhythmSpectrum DecodeRhythm(std::string_view bytes) {
  if (bytes.size() != kRhythmValues || bytes.find_first_not_of('\0') == std::string_view::npos) {
    throw InvalidInput(
        fmt::format("a rhythm's spectrum must have {} bytes, and not only zeros", kRhythmValues));
  }
  RhythmSpectrum spectrum(kRhythmValues);
  std::ranges::transform(bytes, spectrum.begin(), [](uint8_t byte) {
    return static_cast<float>(byte * byte) / (UINT8_MAX * UINT8_MAX);
  });
  return spectrum;
}

double RhythmDistance(const RhythmSpectrum& a, const RhythmSpectrum& b, int coefficients) {
  double product = 0;
  double a_power = 0;
  double b_power = 0;
  for (size_t band = 0; band < kRhythmValues; band += kScaleCoefficients) {
    for (size_t i = band; i < band + coefficients; ++i) {
      product += a[i] * b[i];
      a_power += a[i] * a[i];
      b_power += b[i] * b[i];
    }
  }
  return product == 0 ? 1 : std::max(0.0, 1 - product / std::sqrt(a_power * b_power));
}

}  // namespace barkprint::inline describe
