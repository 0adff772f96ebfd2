#include "core/pursuit/atom_masking.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/pursuit/distribution.h"

namespace barkprint::inline pursuit {
namespace {

constexpr double kColumnSeconds = 0.023;
constexpr double kRowBarks = 0.5;
constexpr float kUpwardShare = 0.18F;     // For each row: 15 dB a Bark.
constexpr float kDownwardShare = 0.045F;  // 27 dB a Bark.

TimeFrequencyGrid GridFor(const std::vector<Atom>& atoms, int sample_rate) {
  const double column = kColumnSeconds * sample_rate;
  const auto columns =
      static_cast<size_t>(static_cast<double>(std::ranges::max(atoms, {}, &Atom::centre).centre()) /
                          column) +
      1;
  TimeFrequencyGrid grid{EvenEdges(columns, column * static_cast<double>(columns)), {0}};
  while (grid.frequencies.back() <= 0.5)
    grid.frequencies.push_back(
        650 * std::sinh(static_cast<double>(grid.frequencies.size()) * kRowBarks / 7) /
        sample_rate);
  return grid;
}

// As the ear gets it, without the emphasis.
Atom AsHeard(Atom atom, double emphasis) {
  atom.amplitude /= static_cast<float>(
      std::abs(1.0 - std::polar(emphasis, 2 * std::numbers::pi * atom.frequency())));
  return atom;
}

size_t CellOf(double value, const std::vector<double>& edges) {
  return std::clamp<ptrdiff_t>(std::ranges::upper_bound(edges, value) - edges.begin(), 1,
                               std::ssize(edges) - 1) -
         1;
}

}  // namespace

std::vector<Atom> AudibleAtoms(std::vector<Atom> atoms, int sample_rate, double emphasis,
                               double margin_db) {
  if (atoms.empty()) return atoms;
  const TimeFrequencyGrid grid = GridFor(atoms, sample_rate);
  std::ranges::stable_sort(atoms, {}, &Atom::energy);
  std::vector<Atom> heard(atoms.size());
  std::ranges::transform(atoms, heard.begin(),
                         [&](const Atom& atom) { return AsHeard(atom, emphasis); });
  std::vector<float> room = DistributionOf(heard, grid);  // For noise that stays masked.
  for (auto* rows = room.data(); rows != room.data() + room.size(); rows += grid.rows()) {
    for (size_t row = 1; row < grid.rows(); ++row)
      rows[row] = std::max(rows[row], kUpwardShare * rows[row - 1]);
    for (size_t row = grid.rows() - 1; row > 0; --row)
      rows[row - 1] = std::max(rows[row - 1], kDownwardShare * rows[row]);
  }
  const double margin = std::pow(10, margin_db / 10);
  std::vector<Atom> audible;
  for (size_t i = 0; i < atoms.size(); ++i) {
    const Atom& atom = heard[i];
    const auto centre = static_cast<double>(atom.centre());
    const size_t first = CellOf(centre - 1.25 * atom.time_spread(), grid.times);
    const size_t end = CellOf(centre + 1.25 * atom.time_spread(), grid.times) + 1;
    const size_t row = CellOf(atom.frequency(), grid.frequencies);
    const auto noise =
        static_cast<float>(margin * atom.energy() / static_cast<double>(end - first));
    // A click spreads over rows that may have no masker.
    bool masked = atom.frequency_spread() < grid.frequencies[row + 1] - grid.frequencies[row];
    for (size_t column = first; column < end; ++column)
      masked = masked && noise < room[column * grid.rows() + row];
    for (size_t column = first; masked && column < end; ++column)
      room[column * grid.rows() + row] -= noise;
    if (!masked) audible.push_back(atoms[i]);
  }
  return audible;
}

}  // namespace barkprint::inline pursuit
