#include "core/describe/cmrare.h"

#include <cmath>
#include <numeric>

namespace barkprint::inline describe {
namespace {

constexpr double kLeastMagnitude = 1e-4;  // Digital silence has none.

double MeanProduct(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0) / static_cast<double>(a.size());
}

// The least-squares fit, in the discrete Chebyshev polynomials with a mean square of 1.
void AppendFit(const std::vector<double>& values, int order, std::vector<double>& weights) {
  const auto count = static_cast<double>(values.size());
  std::vector<double> polynomial(values.size(), 1);
  std::vector<double> previous(values.size(), 0);
  for (double norm = 0; order-- >= 0;) {
    weights.push_back(MeanProduct(values, polynomial));
    for (size_t i = 0; i < values.size(); ++i) {
      const double x = (2 * static_cast<double>(i) + 1) / count - 1;
      previous[i] = x * polynomial[i] - norm * previous[i];
    }
    std::swap(previous, polynomial);
    norm = std::sqrt(MeanProduct(polynomial, polynomial));
    for (double& value : polynomial) value /= norm;
  }
}

}  // namespace

std::vector<double> Cmrare(const ModulationSpectrum& spectrum, int order) {
  std::vector<double> weights;
  // Coefficient 0 is left out, since its mean is the volume.
  std::vector<double> ratios(spectrum.coefficients - 1);
  for (const IndexRange frequencies : {IndexRange{1, 1}, IndexRange{2, kCmrareWindow / 2}}) {
    for (int q = 1; q < spectrum.coefficients; ++q)
      ratios[q - 1] = spectrum.Mean({q, q}, frequencies) / (spectrum.at(q, 0) + kLeastMagnitude);
    AppendFit(ratios, order, weights);
  }
  return weights;
}

}  // namespace barkprint::inline describe
