#include "core/compare/verifier.h"

#include <algorithm>
#include <cmath>

namespace barkprint::inline compare {
namespace {

constexpr int64_t kSlack = 48;  // Ticks on either side of the candidate.

// Between two rates the window's ends are at most this many ticks off.
constexpr double kEndError = 0.8;

constexpr size_t kFewestForLanes = 3;

}  // namespace

Alignment AlignmentOf(const CoarsePlace& place, const TickRange& query, double rate) {
  return {static_cast<double>(query.first) - 0.5, static_cast<double>(place.tick) - 0.5, rate};
}

TickRange Verifier::Needed(const Candidate& candidate) const {
  const TickRange window = query_.range();
  Alignment fastest = candidate.alignment().At(window.center());
  fastest.rate = range_.fastest;
  return InRecording(window, fastest, kSlack + kTicksPerWord);
}

void Verifier::MakeRates() {
  const double step = 4 * kEndError / static_cast<double>(query_.range().size());
  const int first = static_cast<int>(std::round((range_.slowest - 1) / step));
  const int last = static_cast<int>(std::round((range_.fastest - 1) / step));
  for (int i = first; i <= last; ++i) {
    const double rate = std::clamp(1 + i * step, range_.slowest, range_.fastest);
    rates_.push_back({rate, Pattern(query_, rate)});
  }
}

int64_t Verifier::FirstStart(const Candidate& candidate, int64_t ticks) const {
  return std::llround(candidate.alignment().RecordingTick(query_.range().center())) - ticks / 2 -
         kSlack;
}

std::vector<Verifier::Places> Verifier::TryEach(std::span<const Attempt> attempts) const {
  std::vector<Places> places(rates_.size());
  for (size_t i = 0; i < attempts.size(); ++i) {
    const auto& [candidate, recording] = attempts[i];
    const Backdrop::Words words = Backdrop(*recording).WordsOver(Needed(candidate));
    for (size_t rate = 0; rate < rates_.size(); ++rate) {
      const Pattern& pattern = rates_[rate].pattern;
      const int64_t first = FirstStart(candidate, pattern.ticks());
      places[rate][i] = words.Best(pattern, {first, first + 2 * kSlack});
      places[rate][i].tick -= first;
    }
  }
  return places;
}

std::vector<Verifier::Places> Verifier::TryTogether(std::span<const Attempt> attempts) {
  const int64_t longest = rates_.back().pattern.ticks();
  if (!lanes_) lanes_.emplace(2 * kSlack, longest);
  std::vector<Backdrop> backdrops;
  backdrops.reserve(attempts.size());
  std::vector<SignLanes::Stretch> stretches;
  for (const auto& [candidate, recording] : attempts)
    stretches.push_back({&backdrops.emplace_back(*recording), FirstStart(candidate, longest)});
  lanes_->Load(stretches, 2 * kSlack);
  std::vector<Places> places;
  for (auto& [rate, pattern, rows] : rates_) {
    if (!rows) rows = lanes_->RowsOf(pattern, longest / 2 - pattern.ticks() / 2);
    places.push_back(lanes_->Best(*rows));
  }
  return places;
}

std::vector<std::optional<Alignment>> Verifier::Locate(std::span<const Attempt> attempts) {
  if (attempts.empty()) return {};
  if (rates_.empty()) MakeRates();
  const std::vector<Places> places =
      attempts.size() < kFewestForLanes ? TryEach(attempts) : TryTogether(attempts);
  std::vector<std::optional<Alignment>> found(attempts.size());
  for (size_t i = 0; i < attempts.size(); ++i) {
    const auto best =
        std::ranges::max_element(places, {}, [i](const Places& all) { return all[i].score; });
    CoarsePlace place = (*best)[i];
    if (place.score < kLeastCoarseScore) continue;
    const Rate& rate = rates_[best - places.begin()];
    place.tick += FirstStart(attempts[i].candidate, rate.pattern.ticks());
    found[i] = AlignmentOf(place, query_.range(), rate.rate);
  }
  return found;
}

std::optional<Fit> Verifier::Verify(const Candidate& candidate, const SignRun& recording) {
  const std::optional<Alignment> start = Locate(std::array{Attempt{candidate, &recording}}).front();
  if (!start) return std::nullopt;
  return Refine(query_, recording, *start, query_.range(), range_);
}

}  // namespace barkprint::inline compare
