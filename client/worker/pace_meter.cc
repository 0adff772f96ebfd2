#include "client/worker/pace_meter.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace barkprint::inline worker {
namespace {

// A mix-up of two usual rates shows within seconds. Any other pace must hold for longer, since a
// slow network looks the same for a while.
constexpr std::array kUsualPaces = {1.0, 44100.0 / 48000, 48000.0 / 44100, 32000.0 / 44100,
                                    32000.0 / 48000};
constexpr size_t kGlance = 3;
constexpr size_t kShortWindow = 8;
constexpr size_t kLongWindow = 40;
constexpr double kMostJitter = 0.15;
constexpr double kSlowestPace = 0.6;
constexpr double kFastestPace = 1.15;  // Faster audio is a backlog or a fallback file.
constexpr double kDrift = 0.003;       // LiveClock makes up for this much.

std::optional<double> UsualPaceNear(std::optional<double> pace, double tolerance) {
  const auto* found = std::ranges::find_if(
      kUsualPaces, [&](double usual) { return pace && std::abs(*pace - usual) < tolerance; });
  return found == kUsualPaces.end() ? std::nullopt : std::optional(*found);
}

}  // namespace

void PaceMeter::Add(double audio_seconds, double now) {
  const Point point{now, now - (audio_seconds_ += audio_seconds)};
  if (!points_.empty() && now < second_started_ + 1) {
    if (point.lag < points_.back().lag) points_.back() = point;
    return;
  }
  Judge();
  second_started_ = now;
  points_.push_back(point);
  if (points_.size() > kLongWindow) points_.pop_front();
}

std::optional<double> PaceMeter::SteadyPace(size_t count) const {
  if (points_.size() < count) return std::nullopt;
  const std::vector<Point> window(points_.end() - static_cast<std::ptrdiff_t>(count),
                                  points_.end());
  Point mean{0, 0};
  for (const Point& point : window)
    mean = {mean.time + point.time / static_cast<double>(count),
            mean.lag + point.lag / static_cast<double>(count)};
  double spread = 0;
  double together = 0;
  for (const Point& point : window) {
    spread += (point.time - mean.time) * (point.time - mean.time);
    together += (point.time - mean.time) * (point.lag - mean.lag);
  }
  const double slope = together / spread;
  const auto on_the_line = [&](const Point& point) {
    return std::abs(point.lag - mean.lag - slope * (point.time - mean.time)) < kMostJitter;
  };
  return std::ranges::all_of(window, on_the_line) ? std::optional(1 - slope) : std::nullopt;
}

void PaceMeter::Judge() {
  const std::optional<double> lasting = SteadyPace(kLongWindow);
  const std::optional<double> usual = UsualPaceNear(SteadyPace(kShortWindow), 0.01);
  if (lasting && *lasting > kSlowestPace && *lasting < kFastestPace) {
    if (std::abs(*lasting - pace_) > kDrift)
      pace_ = UsualPaceNear(lasting, kDrift).value_or(*lasting);
  } else if (usual && std::abs(*usual - pace_) > 0.03) {
    pace_ = *usual;
  }
  settled_ = settled_ || usual || UsualPaceNear(SteadyPace(kGlance), 0.03) == 1.0 ||
             points_.size() > kShortWindow + kGlance;
}

}  // namespace barkprint::inline worker
