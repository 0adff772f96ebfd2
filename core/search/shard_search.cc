#include "core/search/shard_search.h"

#include <algorithm>
#include <utility>

#include "core/search/pitch_search.h"

namespace barkprint::inline search {
namespace {

// The largest catalog whose signs are scanned unasked.
constexpr int64_t kSignScanTicks = int64_t{50} * 3600 * kTicksPerSecond;

}  // namespace

std::vector<int> Pitches(const WindowRequest& request) {
  std::vector<int> pitches = {0};
  if (!request.options.wide || request.window.empty()) return pitches;
  for (const PitchVariant& variant : request.window.front().variants) {
    pitches.push_back(variant.semitones);
  }
  return pitches;
}

bool ScansSigns(int64_t whole_ticks, Effort effort) {
  return effort == Effort::kThorough || (effort == Effort::kAuto && whole_ticks <= kSignScanTicks);
}

SearchSpace SpaceOf(int64_t whole_ticks, const WindowRequest& request) {
  // However small the catalog, it counts as an hour.
  const int64_t ticks = std::max(whole_ticks, int64_t{3600} * kTicksPerSecond);
  return {.places = static_cast<double>(ticks) * request.windows *
                    static_cast<double>(Pitches(request).size()),
          .rates = request.options.rates(),
          .allowed_risk = request.options.risk};
}

LocalShardSearch::LocalShardSearch(const Shard& shard, const WindowRequest& request,
                                   SearchStats& stats)
    : shard_(shard) {
  for (const int semitones : Pitches(request)) {
    pitches_.push_back(
        std::make_unique<PitchSearch>(shard_, request, semitones, stats, hits_, tried_[semitones]));
  }
}

LocalShardSearch::~LocalShardSearch() = default;

void Found::Add(const Found& other) {
  at_any_pitch = at_any_pitch || other.at_any_pitch;
  at_own_pitch = at_own_pitch || other.at_own_pitch;
  by_peaks = by_peaks || other.by_peaks;
  has_unsifted = has_unsifted || other.has_unsifted;
  explains_window = explains_window || other.explains_window;
  votes = std::max(votes, other.votes);
  unverified_votes = std::max(unverified_votes, other.unverified_votes);
}

bool Found::WantsOtherCandidates() const {
  return unverified_votes >= 0 &&
         (!explains_window || Trial{{.votes = unverified_votes}}.IsDue(votes));
}

Found LocalShardSearch::Finish() {
  const std::span all(pitches_);
  const auto take = [](auto searches, void (PitchSearch::*step)()) {
    for (const auto& search : searches) ((*search).*step)();
  };
  Found found;
  switch (round_) {
    case Round::kFirstPass:
      found = all.front()->FirstPass(unverified_);
      take(all.subspan(1), &PitchSearch::WholeFirstPass);
      [[fallthrough]];
    case Round::kShortScan:
      take(all, &PitchSearch::ScanShort);
      break;
    case Round::kOtherCandidates:
      all.front()->VerifyOthers(std::exchange(unverified_, {}), so_far_);
      break;
    case Round::kQuickPeaks:
      found.by_peaks = all.front()->QuickPeakPass();
      break;
    case Round::kPeaks:
      found.by_peaks = all.front()->PeakPass(unsifted_);
      break;
    case Round::kMorePeaks:
      found.by_peaks = all.front()->SiftMore(unsifted_, /*all=*/false);
      break;
    case Round::kLastPeaks:
      found.by_peaks = all.front()->SiftMore(unsifted_, /*all=*/true);
      break;
    case Round::kScan:
      take(all.first(1), &PitchSearch::ScanLong);
      break;
    case Round::kScanAtOtherPitches:
      take(all.subspan(1), &PitchSearch::ScanLong);
      break;
    case Round::kSecondPass:
      take(all, &PitchSearch::SecondPass);
      break;
    case Round::kBroadPass:
      take(all, &PitchSearch::BroadPass);
      break;
    case Round::kNearest:
      take(all.first(1), &PitchSearch::ListNearest);
      break;
  }
  found.at_any_pitch = std::ranges::any_of(all, &PitchSearch::found);
  found.at_own_pitch = all.front()->found();
  found.has_unsifted = !unsifted_.empty();
  return found;
}

}  // namespace barkprint::inline search
