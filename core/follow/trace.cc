#include "core/follow/trace.h"

#include <algorithm>
#include <cmath>

#include "core/compare/score.h"

namespace barkprint::inline follow {
namespace {

constexpr int64_t kBlockTicks = 12 * kTicksPerSecond;  // That are measured along one line.
constexpr int64_t kLongestAbsence = 8 * kTicksPerSecond;

// An edge this near to an end of the recording is that end.
constexpr int64_t kSnapTicks = 10;
// Signs that agree less than this inside an edge cannot place it within its step.
constexpr double kAgreementOfSharpEdge = 0.3;

// A stretch whose signs have this plain score needs no other to vouch for it.
constexpr double kScoreOfOwnProof = 5.5;

// By how much the whole recording must be likelier than a part, and than anything else.
constexpr double kSureOdds = 4;
constexpr double kLeadingOdds = 1.1;
// Without cells a cover is hard to tell from a part, and no faint sample is found to begin with.
constexpr double kOddsWithoutCells = 0.4;

// Where the signs are faint, length still tells the better of two traces. In agreeing weight.
constexpr double kMeritOfTick = 2;

}  // namespace

Trace::Totals Trace::Totals::Plus(const TickSigns& tick, int times) const {
  return {agreement + times * tick.agreement, weight + times * tick.weight,
          squared_weight + times * tick.squared_weight};
}

Trace::Trace(const FollowedRecording& recording, const Fit& fit, const QueryReader& query)
    : follower_(recording, fit.alignment),
      fitted_(StepsOver(fit.ticks)),
      first_(fitted_.first),
      heard_(fit.ticks) {
  for (const int64_t last = fitted_.end; end() < last;)
    Append(query, {end(), last - end() < 3 * kBlockTicks / 2 ? last : end() + kBlockTicks});
  Relabel();
}

void Trace::Append(const QueryReader& query, const TickRange& ticks) {
  const std::vector<Step> steps = follower_.Measure(query, ticks);
  for (const Step& step : steps) {
    has_cells_ = has_cells_ || step.features.cells.compared > 0;
    for (const TickSigns& tick : step.signs) totals_.push_back(totals_.back().Plus(tick, 1));
  }
  labeller_.Append(steps);
}

void Trace::Rewind(const QueryReader& query) {
  heard_.first = std::min(heard_.first, query.bounds.first);
  while (!runs_.empty() && ticks().first - first_ < kLongestAbsence) {
    const TickRange block = StepsOver(query.bounds.Within(follower_.Reach()))
                                .Within({first_ - kLongestAbsence, first_});
    if (block.size() == 0) break;
    const std::vector<Step> steps = follower_.Measure(query, block);
    for (size_t tick = steps.size() * kStepTicks; tick-- > 0;) {
      const TickSigns& signs = steps[tick / kStepTicks].signs[tick % kStepTicks];
      totals_.push_front(totals_.front().Plus(signs, -1));
    }
    labeller_.Prepend(steps);
    first_ = block.first;
    Relabel();
  }
}

void Trace::Follow(const QueryReader& query) {
  while (open_) {
    heard_.end = query.bounds.end;
    const TickRange block =
        StepsOver(query.bounds.Within(follower_.Reach())).Within({end(), end() + kBlockTicks});
    if (block.size() > 0) Append(query, {end(), block.end});
    Relabel();
    open_ =
        !runs_.empty() && end() - ticks().end < kLongestAbsence && end() < follower_.Reach().end;
    labeller_.Forget(open_);
    if (end() >= query.bounds.end) break;
  }
}

void Trace::Close() {
  open_ = false;
  labeller_.Forget(open_);
}

void Trace::Relabel() {
  runs_.clear();
  const TickRange bounds = heard_.Within(follower_.Reach());
  for (int64_t first = first_; const Label label : labeller_.Labels()) {
    const TickRange step = bounds.Within({first, first + kStepTicks});
    first += kStepTicks;
    if (label == Label::kAbsent || step.size() == 0) continue;
    if (runs_.empty() || runs_.back().label != label || runs_.back().ticks.end != step.first)
      runs_.push_back({label, step});
    runs_.back().ticks.end = step.end;
  }
  DropBorrowedEnds();
  if (recording().semitones != 0) KeepWhatTheSignsShow();
  if (runs_.empty()) return;
  TickRange& head = runs_.front().ticks;
  head.first = std::clamp(ExactEdge(head.first, -1), bounds.first, head.end - 1);
  TickRange& tail = runs_.back().ticks;
  tail.end = std::clamp(ExactEdge(tail.end, 1), tail.first + 1, bounds.end);
}

// The model looks around each step. So beside a clear stretch, and across an absence, it may take
// any loud sound for a cover.
void Trace::DropBorrowedEnds() {
  const auto is_clear = [](const LabelledTicks& run) { return run.label == Label::kItself; };
  if (std::ranges::none_of(runs_, is_clear)) return;
  const auto is_apart = [](const LabelledTicks& one, const LabelledTicks& other) {
    return one.ticks.end != other.ticks.first && other.ticks.end != one.ticks.first;
  };
  const auto is_borrowed = [&](const LabelledTicks& end, const LabelledTicks& next) {
    return end.label == Label::kCovered && is_apart(end, next) && !ProvesItself(end.ticks);
  };
  while (runs_.size() > 1 && is_borrowed(runs_[0], runs_[1])) runs_.erase(runs_.begin());
  while (runs_.size() > 1 && is_borrowed(runs_.back(), runs_.rbegin()[1])) runs_.pop_back();
}

// A pitch variant has no peaks and no cells to tell a cover from other music. So the trace is cut
// to the steps in which the signs' agreement most exceeds half of its mean.
void Trace::KeepWhatTheSignsShow() {
  const TickRange all = ticks();
  const double half = AgreementShare(SumsOver(all)) / 2;
  const auto gain = [&](const TickRange& ticks) {
    const SignSums sums = SumsOver(ticks);
    return static_cast<double>(sums.agreement) - half * static_cast<double>(sums.weight);
  };
  TickRange best = all;
  for (TickRange tried{all.first, all.first}; tried.end < all.end;) {
    if (gain(tried) < 0) tried.first = tried.end;
    tried.end = std::min(tried.end + kStepTicks, all.end);
    if (gain(tried) > gain(best)) best = tried;
  }
  std::erase_if(runs_, [&](LabelledTicks& run) {
    run.ticks = run.ticks.Within(best);
    return run.ticks.size() == 0;
  });
}

bool Trace::ProvesItself(const TickRange& ticks) const {
  return PlainScore(SumsOver(ticks)) >= kScoreOfOwnProof;
}

// Where the signs' agreement passes half of what it is inside.
int64_t Trace::ExactEdge(int64_t edge, int64_t outward) const {
  const auto between = [this](int64_t a, int64_t b) {
    return SumsOver({std::min(a, b), std::max(a, b)});
  };
  const int64_t inner = edge - outward * kStepTicks;
  const double inside = AgreementShare(between(inner, inner - outward * kTicksPerSecond));
  double most = 0;
  for (int64_t ticks = 0; inside >= kAgreementOfSharpEdge && ticks <= 2 * kStepTicks; ++ticks) {
    const SignSums sums = between(inner, inner + outward * ticks);
    const double gain =
        static_cast<double>(sums.agreement) - inside / 2 * static_cast<double>(sums.weight);
    if (gain < most || (gain == most && ticks > kStepTicks)) continue;
    most = gain;
    edge = inner + outward * ticks;
  }
  const int64_t limit = outward < 0 ? follower_.Reach().first : follower_.Reach().end;
  return std::abs(limit - edge) <= kSnapTicks ? limit : edge;
}

// A shared sample is faint and comes and goes, so a faint recording must fill most of the fit.
// Advertisers reuse their voices and beds all the time, so a spot always needs sure odds.
bool Trace::HoldsRecording() const {
  // What was not heard of the recording may be another's. It counts as up to one step of a part.
  const double unheard =
      1 - static_cast<double>(ticks().size()) / static_cast<double>(follower_.Reach().size());
  const Labeller::Expected all = labeller_.ExpectedSteps(0, (end() - first_) / kStepTicks);
  const Labeller::Expected fit = labeller_.ExpectedSteps((fitted_.first - first_) / kStepTicks,
                                                         (fitted_.end - first_) / kStepTicks);
  const bool is_sure = all.whole > kSureOdds * (all.part + unheard);
  const bool fills =
      all.whole > (has_cells_ ? kLeadingOdds : kOddsWithoutCells) * (all.part + fit.absent);
  return is_sure ? fills || ProvesItself(ticks()) : fills && !is_spot();
}

int64_t Trace::RecordingTickAt(int64_t tick) const {
  return std::llround(AlignmentAt(static_cast<double>(tick)).recording_tick);
}

Alignment Trace::Line() const {
  const TickRange all = ticks();
  if (all.size() <= kBlockTicks) return AlignmentAt(all.center());
  const double first = AlignmentAt(static_cast<double>(all.first)).recording_tick;
  const double last = AlignmentAt(static_cast<double>(all.end)).recording_tick;
  return {all.center(), (first + last) / 2, (last - first) / static_cast<double>(all.size())};
}

TickRange Trace::ticks() const {
  if (runs_.empty()) return {end(), end()};
  return {runs_.front().ticks.first, runs_.back().ticks.end};
}

int64_t Trace::TicksOf(Label label, const TickRange& within) const {
  int64_t ticks = 0;
  for (const LabelledTicks& run : runs_)
    ticks += run.label == label ? run.ticks.Within(within).size() : 0;
  return ticks;
}

SignSums Trace::SumsOver(const TickRange& ticks) const {
  const TickRange followed = ticks.Within({first_, end()});
  if (followed.size() == 0) return {};
  const Totals& before = totals_[followed.first - first_];
  const Totals& after = totals_[followed.end - first_];
  return {after.agreement - before.agreement, after.weight - before.weight,
          after.squared_weight - before.squared_weight};
}

double Trace::Merit(const TickRange& within) const {
  double merit = 0;
  for (const auto& [label, all] : runs_) {
    const TickRange ticks = all.Within(within);
    if (!IsWhole(label)) continue;
    merit += static_cast<double>(std::max<int64_t>(0, SumsOver(ticks).agreement)) +
             kMeritOfTick * static_cast<double>(ticks.size());
  }
  return merit;
}

}  // namespace barkprint::inline follow
