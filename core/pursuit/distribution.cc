#include "core/pursuit/distribution.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace barkprint::inline pursuit {
namespace {

constexpr double kReach = 3.5;  // In standard deviations.

// Returns the first cell that a normal distribution reaches, and gives its share in each from
// there.
size_t SharesOf(double mean, double spread, const std::vector<double>& edges,
                std::vector<float>& shares) {
  const auto below = [&](double edge) {
    return std::erf((edge - mean) / spread / std::numbers::sqrt2) / 2;
  };
  const size_t first =
      std::max<ptrdiff_t>(1,
                          std::ranges::upper_bound(edges, mean - kReach * spread) - edges.begin()) -
      1;
  shares.clear();
  double before = below(edges[first]);
  for (size_t cell = first; cell + 1 < edges.size() && edges[cell] < mean + kReach * spread;
       ++cell) {
    const double after = below(edges[cell + 1]);
    shares.push_back(static_cast<float>(after - before));
    before = after;
  }
  return first;
}

}  // namespace

std::vector<float> DistributionOf(std::span<const Atom> atoms, const TimeFrequencyGrid& grid) {
  std::vector<float> energies(grid.columns() * grid.rows());
  std::vector<float> in_time;
  std::vector<float> in_frequency;
  for (const Atom& atom : atoms) {
    size_t column =
        SharesOf(static_cast<double>(atom.centre()), atom.time_spread(), grid.times, in_time);
    const size_t row =
        SharesOf(atom.frequency(), atom.frequency_spread(), grid.frequencies, in_frequency);
    for (const float share : in_time) {
      float* cells = energies.data() + column++ * grid.rows() + row;
      for (size_t i = 0; i < in_frequency.size(); ++i)
        cells[i] += atom.energy() * share * in_frequency[i];
    }
  }
  return energies;
}

std::vector<double> EvenEdges(size_t cells, double end) {
  std::vector<double> edges;
  for (size_t i = 0; i <= cells; ++i)
    edges.push_back(end * static_cast<double>(i) / static_cast<double>(cells));
  return edges;
}

}  // namespace barkprint::inline pursuit
