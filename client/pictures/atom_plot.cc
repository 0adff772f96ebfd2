#include "client/pictures/atom_plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "client/pictures/svg_canvas.h"
#include "core/pursuit/distribution.h"

namespace barkprint::inline pictures {
namespace {

constexpr size_t kColumns = 400;
constexpr size_t kRows = 200;
constexpr Box kPlot{64, 44, 2 * kColumns, 2 * kRows};
constexpr double kKneeHertz = 300;  // The axis is linear below it, and logarithmic above.
constexpr int kDbPerShade = 8;
constexpr std::array<Paint, 6> kShades = {{{"shade", "#0b1f4d"},
                                           {"shade", "#1c469e"},
                                           {"shade", "#3f77d6"},
                                           {"shade", "#80a9ea"},
                                           {"shade", "#b9d0f5"},
                                           {"shade", "#e3ecfb"}}};

double Height(double hertz, int sample_rate) {
  return std::asinh(hertz / kKneeHertz) / std::asinh(sample_rate / 2.0 / kKneeHertz);
}

void DrawCells(const PlottedAtoms& plotted, SvgCanvas& canvas) {
  TimeFrequencyGrid grid{EvenEdges(kColumns, static_cast<double>(plotted.samples)),
                         EvenEdges(kRows, std::asinh(plotted.sample_rate / 2.0 / kKneeHertz))};
  for (double& edge : grid.frequencies) edge = kKneeHertz * std::sinh(edge) / plotted.sample_rate;
  const std::vector<float> energies = DistributionOf(plotted.atoms, grid);
  const float most = std::ranges::max(energies);
  const auto shade_of = [&](size_t column, size_t row) {
    const float energy = energies[column * kRows + row];
    return energy > 0
               ? static_cast<size_t>(10 * (std::log10(most) - std::log10(energy)) / kDbPerShade)
               : kShades.size();
  };
  for (size_t row = 0; row < kRows; ++row) {
    for (size_t first = 0, end = 0; first < kColumns; first = end) {
      const size_t shade = shade_of(first, row);
      while (end < kColumns && shade_of(end, row) == shade) ++end;
      if (shade >= kShades.size()) continue;
      canvas.Rect({kPlot.x + 2 * static_cast<double>(first),
                   kPlot.bottom() - 2 * static_cast<double>(row + 1),
                   2 * static_cast<double>(end - first), 2},
                  kShades[shade]);
    }
  }
}

void DrawAxes(const PlottedAtoms& plotted, SvgCanvas& canvas) {
  canvas.Rect({kPlot.x - 1, kPlot.y, 1, kPlot.height}, kInk);
  canvas.Rect({kPlot.x - 1, kPlot.bottom(), kPlot.width + 1, 1}, kInk);
  for (const int hertz : {200, 500, 1000, 2000, 5000, 10000, 20000, 50000}) {
    if (2 * hertz > plotted.sample_rate) break;
    canvas.Text(kPlot.x - 6, kPlot.bottom() + 4 - kPlot.height * Height(hertz, plotted.sample_rate),
                hertz < 1000 ? fmt::format("{} Hz", hertz) : fmt::format("{} kHz", hertz / 1000),
                {.paint = kInk, .anchor = "end"});
  }
  const double seconds = static_cast<double>(plotted.samples) / plotted.sample_rate;
  for (const double share : EvenEdges(5, 1)) {
    canvas.Text(kPlot.x + share * kPlot.width, kPlot.bottom() + 18,
                fmt::format("{:.2f} s", plotted.start_seconds + share * seconds),
                {.paint = kInk, .anchor = "middle"});
  }
  for (int shade = 0; shade < std::ssize(kShades); ++shade) {
    const double x = kPlot.x + 120 * shade;
    canvas.Rect({x, kPlot.bottom() + 32, 14, 14}, kShades[shade]);
    canvas.Text(x + 20, kPlot.bottom() + 43, fmt::format("above −{} dB", (shade + 1) * kDbPerShade),
                {kInk});
  }
}

}  // namespace

std::string AtomPlot(const PlottedAtoms& plotted, const std::string& title) {
  SvgCanvas canvas;
  const std::string heading = fmt::format("{} Gabor atoms of {}", plotted.atoms.size(), title);
  canvas.Paragraph(kPlot.x, 14, kPlot.width, heading, {.paint = kInk, .size = 15, .bold = true}, 1);
  DrawCells(plotted, canvas);
  DrawAxes(plotted, canvas);
  return canvas.Finish(kPlot.right() + 36, kPlot.bottom() + 60, kPaper, heading);
}

}  // namespace barkprint::inline pictures
