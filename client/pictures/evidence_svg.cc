#include "client/pictures/evidence_svg.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "client/pictures/svg_canvas.h"
#include "core/fingerprint/carriers.h"
#include "core/fingerprint/envelope.h"

namespace barkprint::inline pictures {
namespace {

constexpr Paint kMuted{"muted", "#5a6472"};
constexpr Paint kRule{"rule", "#dfe3e8"};
constexpr Paint kGood{"good", "#13795b"};
constexpr Paint kBad{"bad", "#b3362b"};
constexpr Paint kAgreeing{"agreeing", "#3d74d9"};
constexpr Paint kWeak{"weak", "#fbe3bd"};
constexpr Paint kFollowing{"following", "#3d74d9"};
constexpr Paint kCovered{"covered", "#c3cad4"};

struct CellLook {
  v1::CellEvidence::State state;
  Paint paint;
  const char* name;
};
constexpr std::array<CellLook, 3> kCellLooks = {
    {{v1::CellEvidence::STATE_FOLLOWS, kFollowing, "Follows"},
     {v1::CellEvidence::STATE_COVERED, kCovered, "Covered"},
     {v1::CellEvidence::STATE_ABSENT, kBad, "Absent"}}};

constexpr TextStyle kHeading{.paint = kInk, .size = 14, .bold = true};
constexpr TextStyle kNote{.paint = kMuted, .size = 12};
constexpr TextStyle kBelowAxis{.paint = kMuted, .size = 11, .anchor = "middle"};
constexpr TextStyle kBesideAxis{.paint = kMuted, .size = 11, .anchor = "end"};
constexpr TextStyle kAxisName{.paint = kMuted, .size = 11, .anchor = "middle", .upward = true};

constexpr double kAxisWidth = 52;
constexpr double kLowestPercent = -20;
constexpr double kLowestPeakHz = 64;
constexpr double kPeakOctaves = 6;

struct Measures {
  double width;
  double margin;
  double band_height;
  int scales_per_label;
};
constexpr Measures kWideMeasures{
    .width = 800, .margin = 24, .band_height = 10, .scales_per_label = 1};
constexpr Measures kNarrowMeasures{
    .width = 350, .margin = 12, .band_height = 9, .scales_per_label = 2};

// Shares are shaded by their square root, or the small ones would all look alike.
std::string ColorOfShare(double share) {
  // Even steps in lightness, so that it also reads in gray.
  static constexpr std::array<std::array<double, 3>, 5> kStops = {
      {{24, 22, 74}, {45, 86, 150}, {36, 150, 146}, {134, 204, 96}, {252, 238, 120}}};
  const double place = std::sqrt(std::clamp(share, 0.0, 1.0)) * (kStops.size() - 1);
  const size_t stop = std::min(static_cast<size_t>(place), kStops.size() - 2);
  std::string color = "#";
  for (size_t channel = 0; channel < 3; ++channel) {
    color += fmt::format("{:02x}",
                         std::lround(std::lerp(kStops[stop][channel], kStops[stop + 1][channel],
                                               place - static_cast<double>(stop))));
  }
  return color;
}

double TimeStep(double seconds, double most_labels) {
  for (const double step : {1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600}) {
    if (seconds / step <= most_labels) return step;
  }
  return 3600 * std::ceil(seconds / 3600 / most_labels);
}

class Picture {
 public:
  Picture(const EvidenceFigure& figure, const Measures& measures)
      : figure_(figure), measures_(measures), top_(measures.margin) {}

  std::string Draw() {
    Say(figure_.verdict, {.paint = figure_.accepted ? kGood : kBad, .size = 13, .bold = true});
    top_ = canvas_.Paragraph(left(), top_, room(), figure_.title,
                             {.paint = kInk, .size = 18, .bold = true}, /*most_lines=*/3) +
           2;
    Say(figure_.summary, {.paint = kInk, .size = 13});
    if (figure_.frames) DrawFingerprints(*figure_.frames);
    if (!figure_.agreement.empty()) DrawAgreement();
    if (!figure_.peaks.empty()) DrawPeaks();
    if (!figure_.cells.empty()) DrawCells();
    if (!figure_.reference.empty()) {
      top_ += 10;
      Say(figure_.reference, {.paint = kMuted, .size = 11});
    }
    return canvas_.Finish(measures_.width, top_ + measures_.margin - 4, kPaper,
                          figure_.verdict + ": " + figure_.title + ". " + figure_.summary);
  }

 private:
  double left() const { return measures_.margin; }
  double room() const { return measures_.width - 2 * measures_.margin; }

  void Say(const std::string& text, const TextStyle& style) {
    top_ = canvas_.Paragraph(left(), top_, room(), text, style) + 2;
  }

  void StartSection(const std::string& heading, const std::string& note) {
    canvas_.Rect({left(), top_ + 10, room(), 1}, kRule);
    top_ += 22;
    Say(heading, kHeading);
    Say(note, kNote);
    top_ += 8;
  }

  void DrawFingerprints(const EvidenceFigure::Frames& frames) {
    StartSection(fmt::format("Fingerprints from {} to {}", figure_.time_text(frames.times.first),
                             figure_.time_text(frames.times.end)),
                 "How fast the loudness moves in each band of frequency. The same recording gives "
                 "much the same pattern.");
    const double gap = 2 * measures_.margin;
    const double width = std::floor((room() - kAxisWidth - gap - 8) / 2 / kScales) * kScales;
    const Box heard{left() + kAxisWidth, std::round(top_) + 20, width,
                    kBands * measures_.band_height};
    DrawFrame(heard, figure_.heard_name, frames.heard);
    DrawFrame({heard.right() + gap, heard.y, heard.width, heard.height},
              figure_.accepted ? "The recording" : "The closest one", frames.recording);
    for (const int edge : {0, 4, 8, 12, 16, kBands}) {
      const double y = heard.bottom() - edge * measures_.band_height;
      canvas_.Text(heard.x - 6, y + 4, fmt::format("{:.0f}", kBandEdgesHz[edge]), kBesideAxis);
    }
    canvas_.Text(left() + 9, heard.y + heard.height / 2, "Frequency (Hz)", kAxisName);
    DrawShareLegend({heard.x + 128, heard.bottom() + 46, 128, 8});
    top_ = heard.bottom() + 70;
  }

  // Low bands at the bottom, and slow scales on the left.
  void DrawFrame(const Box& box, const std::string& name, const FrameValues& shares) {
    canvas_.Text(box.x, box.y - 8, name, {.paint = kInk, .size = 12, .bold = true});
    const double width = box.width / kScales;
    for (int band = 0; band < kBands; ++band) {
      for (int scale = 0; scale < kScales; ++scale) {
        const std::string color = ColorOfShare(shares[band * kScales + scale]);
        canvas_.Rect(
            {box.right() - (scale + 1) * width, box.bottom() - (band + 1) * measures_.band_height,
             width, measures_.band_height},
            {.color = color});
      }
    }
    for (int edge = 0; edge <= kScales; edge += measures_.scales_per_label)
      canvas_.Text(box.x + edge * width, box.bottom() + 15, std::to_string(1 << edge), kBelowAxis);
    canvas_.Text(box.x + box.width / 2, box.bottom() + 31, "Modulation (Hz)", kBelowAxis);
  }

  void DrawShareLegend(const Box& bar) {
    constexpr int kSteps = 32;
    canvas_.Text(bar.x - 128, bar.bottom(), "Share of the band", {.paint = kMuted, .size = 11});
    for (int step = 0; step < kSteps; ++step) {
      const std::string color = ColorOfShare(std::pow((step + 0.5) / kSteps, 2));
      canvas_.Rect({bar.x + step * bar.width / kSteps, bar.y, bar.width / kSteps, bar.height},
                   {.color = color});
    }
    for (const int percent : {0, 25, 100}) {
      canvas_.Text(bar.x + bar.width * std::sqrt(percent / 100.0), bar.bottom() + 13,
                   fmt::format("{}%", percent), kBelowAxis);
    }
  }

  void DrawAgreement() {
    StartSection("Agreement over time",
                 std::string("100% is the very same sound, and unrelated sound stays near 0%.") +
                     (figure_.weak.empty() ? "" : " Weak stretches are shaded."));
    const Box plot{left() + kAxisWidth, std::round(top_) + 14, room() - kAxisWidth - 8, 132};
    const double first = figure_.first_second;
    const double length = static_cast<double>(figure_.agreement.size()) * figure_.seconds_per_value;
    const auto x = [&](double time) {
      return plot.x + plot.width * std::clamp((time - first) / length, 0.0, 1.0);
    };
    const auto y = [&](double percent) {
      return plot.y + plot.height * (100 - std::clamp(percent, kLowestPercent, 100.0)) /
                          (100 - kLowestPercent);
    };

    for (const Interval& weak : figure_.weak)
      canvas_.Rect({x(weak.first), plot.y, x(weak.end) - x(weak.first), plot.height}, kWeak);
    for (const int percent : {0, 25, 50, 75, 100}) {
      canvas_.Rect({plot.x, y(percent), plot.width, 1}, percent == 0 ? kMuted : kRule);
      canvas_.Text(plot.x - 6, y(percent) + 4, fmt::format("{}%", percent), kBesideAxis);
    }
    std::vector<std::pair<double, double>> outline = {{plot.x, y(0)}};
    for (double time = first; const int percent : figure_.agreement) {
      outline.emplace_back(x(time), y(percent));
      time += figure_.seconds_per_value;
      outline.emplace_back(x(time), y(percent));
    }
    outline.emplace_back(plot.right(), y(0));
    canvas_.Polygon(outline, kAgreeing);
    if (const auto& frames = figure_.frames) {
      const double from = x(frames->times.first);
      const double to = std::max(x(frames->times.end), from + 2);
      canvas_.Rect({from, plot.y - 5, to - from, 3}, kInk);
      canvas_.Text(std::clamp((from + to) / 2, plot.x + 50, plot.right() - 50), plot.y - 10,
                   "Fingerprints above", kBelowAxis);
    }
    DrawTimeAxis(plot, {first, first + length});
    canvas_.Text(left() + 9, plot.y + plot.height / 2, "Agreement", kAxisName);
    top_ = plot.bottom() + 36;
  }

  void DrawPeaks() {
    const Interval& times = figure_.peak_times;
    StartSection(
        fmt::format("Peaks from {} to {}", figure_.time_text(times.first),
                    figure_.time_text(times.end)),
        fmt::format(
            "The recording's most distinct tones. {} has {} of these {} too, which are large "
            "and colored. They last through noise, echo and voices.",
            figure_.heard_name, figure_.FoundPeaks(), figure_.peaks.size()));
    const Box plot{left() + kAxisWidth, std::round(top_) + 6, room() - kAxisWidth - 8, 168};
    const auto y = [&](double hertz) {
      return plot.bottom() -
             plot.height * std::clamp(std::log2(hertz / kLowestPeakHz) / kPeakOctaves, 0.0, 1.0);
    };
    for (const int hertz : {125, 250, 500, 1000, 2000, 4000}) {
      canvas_.Rect({plot.x, y(hertz), plot.width, 1}, kRule);
      canvas_.Text(plot.x - 6, y(hertz) + 4, std::to_string(hertz), kBesideAxis);
    }
    canvas_.Rect({plot.x, plot.bottom(), plot.width, 1}, kMuted);
    for (const EvidenceFigure::Peak& peak : figure_.peaks) {
      const double x =
          plot.x + plot.width * (peak.second - times.first) / (times.end - times.first);
      const double size = peak.found ? 5 : 2;
      canvas_.Rect({x - size / 2, y(peak.hertz) - size / 2, size, size},
                   peak.found ? kAgreeing : kMuted);
    }
    DrawTimeAxis(plot, times);
    canvas_.Text(left() + 9, plot.y + plot.height / 2, "Frequency (Hz)", kAxisName);
    top_ = plot.bottom() + 36;
  }

  void DrawCells() {
    constexpr double kCellHeight = 5;
    const Interval& times = figure_.cell_times;
    StartSection(fmt::format("Phase from {} to {}", figure_.time_text(times.first),
                             figure_.time_text(times.end)),
                 "Only the very same audio follows the recording's waveform. Each cell is one of "
                 "its strongest channels. Louder sound may cover a cell; otherwise it is absent.");
    const Box plot{left() + kAxisWidth, std::round(top_) + 22, room() - kAxisWidth - 8,
                   kCarrierChannels * kCellHeight};
    for (const int hertz : {250, 500, 1000, 1500, 2000}) {
      const double y = plot.bottom() - kCellHeight * (hertz - kLowestCarrierHz) / kCarrierHz;
      canvas_.Rect({plot.x, y, plot.width, 1}, kRule);
      canvas_.Text(plot.x - 6, y + 4, std::to_string(hertz), kBesideAxis);
    }
    canvas_.Rect({plot.x, plot.bottom(), plot.width, 1}, kMuted);
    const double per_second = plot.width / (times.end - times.first);
    for (double x = plot.x; const CellLook& look : kCellLooks) {
      canvas_.Rect({x, plot.y - 20, 8, 8}, look.paint);
      canvas_.Text(x + 12, plot.y - 12,
                   fmt::format("{} {}", look.name, figure_.CellsThat(look.state)),
                   {.paint = kMuted, .size = 11});
      x += 90;
      for (const EvidenceFigure::Cell& cell : figure_.cells) {
        if (cell.state != look.state) continue;
        canvas_.Rect({plot.x + per_second * (cell.second - times.first),
                      plot.bottom() - (cell.channel + 1) * kCellHeight, per_second / 4 - 0.5,
                      kCellHeight - 0.5},
                     look.paint);
      }
    }
    DrawTimeAxis(plot, times);
    canvas_.Text(left() + 9, plot.y + plot.height / 2, "Frequency (Hz)", kAxisName);
    top_ = plot.bottom() + 36;
  }

  void DrawTimeAxis(const Box& plot, const Interval& times) {
    const double length = times.end - times.first;
    const double step = TimeStep(length, plot.width / 70);
    const double first_label = std::ceil(times.first / step) * step;
    for (int label = 0; first_label + label * step <= times.end; ++label) {
      const double time = first_label + label * step;
      const double x = plot.x + plot.width * (time - times.first) / length;
      canvas_.Rect({x, plot.bottom(), 1, 4}, kMuted);
      canvas_.Text(std::min(x, measures_.width - 28), plot.bottom() + 17, figure_.time_text(time),
                   kBelowAxis);
    }
    canvas_.Text(plot.x + plot.width / 2, plot.bottom() + 33, figure_.time_name, kBelowAxis);
  }

  const EvidenceFigure& figure_;
  Measures measures_;
  SvgCanvas canvas_;
  double top_;  // Where the next part starts.
};

}  // namespace

std::string EvidenceSvg(const EvidenceFigure& figure, PictureLayout layout) {
  return Picture(figure, layout == PictureLayout::kWide ? kWideMeasures : kNarrowMeasures).Draw();
}

}  // namespace barkprint::inline pictures
