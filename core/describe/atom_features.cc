#include "core/describe/atom_features.h"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "core/describe/excerpts.h"
#include "core/describe/mel_cepstrum.h"
#include "core/pursuit/distribution.h"
#include "core/pursuit/pursuit.h"

namespace barkprint::inline describe {
namespace {

using Eigen::MatrixXf;
using Eigen::VectorXf;

constexpr size_t kAtomsPerSecond = 2000;
constexpr double kLeftShare = 1e-7;
constexpr size_t kTfmLength = 3 * kExcerptRate / 2;
constexpr size_t kTfmAtoms = 3000;
constexpr int kGridRows = 256;
constexpr int kGridColumns = 192;
constexpr int kIterations = 60;
constexpr int kTfmCoefficients = 13;
constexpr float kTiny = 1e-9F;

std::span<const float> Loudest(std::span<const float> samples, size_t length) {
  length = std::min(length, samples.size());
  size_t best = 0;
  double gain = 0;  // Over the first stretch.
  double most = 0;
  for (size_t end = length; end < samples.size(); ++end) {
    gain +=
        double{samples[end]} * samples[end] - double{samples[end - length]} * samples[end - length];
    if (gain > most) best = end + 1 - length;
    most = std::max(most, gain);
  }
  return samples.subspan(best, length);
}

// Equation 9, for the least squares. The floor keeps denormal numbers away.
std::pair<MatrixXf, MatrixXf> Factorize(const MatrixXf& matrix) {
  std::mt19937 random(1);
  const auto draw = [&] { return 0.1F + static_cast<float>(random() % 1000) / 1000; };
  MatrixXf bases = MatrixXf::NullaryExpr(kGridRows, kTfmComponents, draw);
  MatrixXf gains = MatrixXf::NullaryExpr(kTfmComponents, kGridColumns, draw);
  for (int i = 0; i < kIterations; ++i) {
    gains = (gains.array() * (bases.transpose() * matrix).array() /
             ((bases.transpose() * bases * gains).array() + kTiny))
                .max(kTiny);
    bases = (bases.array() * (matrix * gains.transpose()).array() /
             ((bases * (gains * gains.transpose())).array() + kTiny))
                .max(kTiny);
  }
  return {bases, gains};
}

// Equations 14 to 18: sparsity, discontinuity and spread.
void AppendShape(VectorXf values, std::vector<double>& features) {
  values /= values.sum();
  const Eigen::Index size = values.size();
  const double root = std::sqrt(size);
  const VectorXf places = VectorXf::LinSpaced(size, 0, static_cast<float>(size - 1));
  const VectorXf offsets = places.array() - places.dot(values);
  for (const double value : {(root - 1 / values.norm()) / (root - 1),
                             double{(values.tail(size - 1) - values.head(size - 1)).squaredNorm()},
                             double{offsets.cwiseAbs2().dot(values)}})
    features.push_back(std::log10(std::max(value, 0.0) + 1e-6));
}

}  // namespace

std::vector<double> OctaveFeatures(std::span<const float> excerpt) {
  const std::vector<Atom> atoms =
      Decompose(excerpt, {.left_share = kLeftShare,
                          .most_atoms = kAtomsPerSecond * excerpt.size() / kExcerptRate})
          .atoms;
  std::vector<double> features(kOctaveFeatures);
  for (const Atom& atom : atoms) {
    const int band = std::min(2, static_cast<int>(atom.frequency() * kExcerptRate / 5000));
    features[band * kOctaves + atom.octave - 1] += 1 / static_cast<double>(atoms.size());
  }
  for (double& share : features) share = std::sqrt(share);
  return features;
}

std::vector<double> TfmFeatures(std::span<const float> excerpt) {
  const std::vector<float> halved = Halved(excerpt);
  const std::span<const float> samples = Loudest(halved, kTfmLength);
  const Decomposition parts =
      Decompose(samples, {.left_share = kLeftShare, .most_atoms = kTfmAtoms});
  std::vector<float> energies = DistributionOf(
      parts.atoms,
      {EvenEdges(kGridColumns, static_cast<double>(samples.size())), EvenEdges(kGridRows, 0.5)});
  // As amplitudes, or the few loudest cells would take every component.
  const MatrixXf matrix =
      Eigen::Map<MatrixXf>(energies.data(), kGridRows, kGridColumns).cwiseMax(0).cwiseSqrt();
  const auto [bases, gains] = Factorize(matrix / (matrix.maxCoeff() + kTiny));
  double incoherence = 1;
  for (const Atom& atom : parts.atoms) incoherence += atom.energy() / parts.atoms.front().energy();
  std::vector<double> features;
  for (int component = 0; component < kTfmComponents; ++component) {
    const VectorXf powers = bases.col(component).normalized().cwiseAbs2();
    MelLevels levels = MelPowers({powers.data(), kGridRows});
    for (double& level : levels) level = std::log(level + 1e-6);
    std::ranges::copy(Cepstrum(levels, kTfmCoefficients), std::back_inserter(features));
    AppendShape(bases.col(component), features);
    AppendShape(gains.row(component), features);
    features.push_back(std::log(incoherence));
  }
  return features;
}

}  // namespace barkprint::inline describe
