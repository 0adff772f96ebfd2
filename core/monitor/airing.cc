#include "core/monitor/airing.h"

#include <algorithm>
#include <cmath>

#include "core/monitor/policy.h"

namespace barkprint::inline monitor {
namespace {

constexpr int64_t kComparedTicks = 12 * kTicksPerSecond;
constexpr double kSharedScore = 9;

// Between equals, the recording of which more aired wins: the jingle, not the song it was cut from.
constexpr double kMeritOfCoverage = 0.05;

// Adds the parts of a run that no span of its recording has yet. `spans` stay in order.
void TakeFreeAir(const Claim& claim, const LabelledTicks& run, std::vector<AiringSpan>& spans) {
  std::vector<TickRange> free = {run.ticks};
  for (const AiringSpan& span : spans) {
    if (span.claim->track() != claim.track() || free.back().Within(span.air).size() == 0) continue;
    free.back().end = span.air.first;
    free.push_back({span.air.end, run.ticks.end});
  }
  for (const TickRange& air : free) {
    // The little that better runs leave may be the error of their edges.
    if (2 * air.size() <= run.ticks.size() && !claim.trace().ProvesItself(air)) continue;
    const TickRange recorded{claim.trace().RecordingTickAt(air.first),
                             claim.trace().RecordingTickAt(air.end)};
    spans.insert(std::ranges::upper_bound(spans, air.first, {},
                                          [](const AiringSpan& span) { return span.air.first; }),
                 {run.label, air, recorded.Within(claim.trace().recording().ticks), &claim});
  }
}

// The two spans that both hold their whole recording for the longest time, if any do.
std::pair<const AiringSpan*, const AiringSpan*> LongestInCommon(
    const std::vector<AiringSpan>& first, const std::vector<AiringSpan>& second) {
  std::pair<const AiringSpan*, const AiringSpan*> longest{};
  int64_t most = 0;
  for (const AiringSpan& one : first) {
    for (const AiringSpan& other : second) {
      const int64_t ticks = one.air.Within(other.air).size();
      if (ticks <= most || !IsWhole(one.label) || !IsWhole(other.label)) continue;
      most = ticks;
      longest = {&one, &other};
    }
  }
  return longest;
}

}  // namespace

int64_t CoveredTicks(const TickRange& ticks, std::vector<TickRange> others) {
  std::ranges::sort(others, {}, &TickRange::first);
  int64_t covered = 0;
  TickRange rest = ticks;
  for (const TickRange& other : others) {
    covered += rest.Within(other).size();
    rest.first = std::max(rest.first, other.end);
  }
  return covered;
}

// Each moment of the air goes to one claim of a recording: the best that has the whole of it there.
std::vector<Airing> Airing::Group(std::vector<const Claim*> claims) {
  std::ranges::stable_sort(claims, std::greater(),
                           [](const Claim* claim) { return claim->trace().Merit(); });
  std::vector<AiringSpan> spans;
  for (const bool whole : {true, false}) {
    for (const Claim* claim : claims) {
      for (const LabelledTicks& run : claim->trace().runs()) {
        if (IsWhole(run.label) == whole) TakeFreeAir(*claim, run, spans);
      }
    }
  }
  std::vector<Airing> airings;
  const auto airing_of = [&](const Claim* claim) {
    return std::ranges::find_if(airings, [&](const Airing& airing) {
      return std::ranges::count(airing.claims_, claim) > 0;
    });
  };
  for (const AiringSpan& span : spans) {
    if (airing_of(span.claim) == airings.end()) {
      const auto latest = std::find_if(airings.rbegin(), airings.rend(), [&](const Airing& airing) {
        return airing.track() == span.claim->track();
      });
      const bool continues = latest != airings.rend() && latest->IsContinuedBy(span);
      (continues ? *latest : airings.emplace_back(Airing())).claims_.push_back(span.claim);
    }
    airing_of(span.claim)->spans_.push_back(span);
  }
  for (const Claim* claim : claims) {
    if (claim->trace().runs().empty() || airing_of(claim) != airings.end()) continue;
    std::ranges::max_element(airings, {}, [&](const Airing& airing) {
      return airing.track() == claim->track() ? airing.ticks().Within(claim->trace().ticks()).size()
                                              : -1;
    })->claims_.push_back(claim);
  }
  return airings;
}

bool Airing::IsContinuedBy(const AiringSpan& next) const {
  const AiringSpan& last = spans_.back();
  const int64_t between = next.air.first - last.air.end;
  const int64_t ahead = next.recorded.first - last.recorded.end;
  const int64_t near = std::min(policy::kSamePlace, recording_ticks() / 3);
  const bool played_through =
      std::abs(next.recorded.first - last.claim->trace().RecordingTickAt(next.air.first)) < near;
  const bool resumes = !is_spot() && std::abs(ahead) < near && between <= policy::kLongestPause;
  const bool starts_over =
      ahead < 0 && next.recorded.first < EndZone() && (has_start() || has_end());
  return played_through || resumes || (between <= policy::kLongestEdit && !starts_over);
}

int64_t Airing::EndZone() const {
  return std::clamp<int64_t>(std::llround(policy::kShareOfEnds * recording_ticks()),
                             kTicksPerSecond / 2, policy::kLongestEnd);
}

bool Airing::has_start() const { return spans_.front().recorded.first < EndZone(); }
bool Airing::has_end() const { return recording_ticks() - spans_.back().recorded.end < EndZone(); }

bool Airing::open() const {
  return std::ranges::any_of(claims_, [](const Claim* claim) { return claim->trace().open(); });
}

const Claim& Airing::best() const {
  return **std::ranges::max_element(claims_, {},
                                    [](const Claim* claim) { return claim->trace().Merit(); });
}

double Airing::merit() const {
  double merit = 0;
  for (const AiringSpan& span : spans_) merit += span.claim->trace().Merit(span.air);
  return merit * (1 + kMeritOfCoverage * coverage());
}

int64_t Airing::TicksOf(Label label, const TickRange& within) const {
  int64_t ticks = 0;
  for (const AiringSpan& span : spans_)
    ticks += span.label == label ? span.air.Within(within).size() : 0;
  return ticks;
}

int64_t Airing::DistinctTicks(const TickRange& recorded) const {
  std::vector<TickRange> heard;
  for (const AiringSpan& span : spans_) {
    if (IsWhole(span.label)) heard.push_back(span.recorded);
  }
  return CoveredTicks(recorded, heard);
}

double Airing::coverage() const {
  return static_cast<double>(DistinctTicks()) / static_cast<double>(recording_ticks());
}

SignSums Airing::SumsOver(const TickRange& ticks) const {
  SignSums most = spans_.front().claim->trace().SumsOver(ticks);
  for (const AiringSpan& span : spans_) {
    const SignSums sums = span.claim->trace().SumsOver(ticks);
    if (sums.agreement > most.agreement) most = sums;
  }
  return most;
}

bool Airing::SharesAudioWith(const Airing& other) const {
  const auto [mine, others] = LongestInCommon(spans_, other.spans_);
  if (mine == nullptr) return false;
  const int64_t middle = std::llround(mine->air.Within(others->air).center());
  const Trace& own = mine->claim->trace();
  const Trace& theirs = others->claim->trace();
  const TickRange air = own.ticks()
                            .Within(theirs.ticks())
                            .Within({middle - kComparedTicks / 2, middle + kComparedTicks / 2});
  if (air.size() == 0) return false;
  const Alignment to_own = own.AlignmentAt(air.center());
  const Alignment to_theirs = theirs.AlignmentAt(air.center());
  const TickRange own_ticks = InRecording(air, to_own, 0);
  const Alignment between{to_own.recording_tick, to_theirs.recording_tick,
                          to_theirs.rate / to_own.rate};
  const FingerprintSource& source = *own.recording().source;
  const Fit fit =
      Refine(SignRun::Read(source, track(), own_ticks),
             SignRun::Read(source, other.track(), InRecording(air, to_theirs, kRefineMargin)),
             between, own_ticks, kWideRates);
  return PlainScore(fit.sums) >= kSharedScore;
}

}  // namespace barkprint::inline monitor
