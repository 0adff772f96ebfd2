#include "core/monitor/referee.h"

#include <algorithm>
#include <cmath>

#include "core/monitor/play_rules.h"
#include "core/monitor/policy.h"

namespace barkprint::inline monitor {
namespace {

// After its end, a play waits for rivals to be found, and for the rest of an unfinished recording.
constexpr int64_t kWaitForRivals = 11 * kSecond;
constexpr int64_t kWaitForMore = 25 * kSecond;

// Another line of a recording that is being followed must explain this much more of the window.
constexpr double kBetterLine = 1.1;

constexpr size_t kMostOpenClaims = 64;
constexpr int64_t kMostEvidencePoints = 600;

constexpr int64_t kSoundsBeforeClaims = std::max(policy::kSurroundings, policy::kLongestTag);

AirSegment OutlineOf(const Airing& airing) {
  AirSegment play{.kind = AirKind::kPlay,
                  .ticks = airing.ticks(),
                  .track = airing.track(),
                  .offset_seconds = TicksToSeconds(airing.spans().front().recorded.first),
                  .rate = airing.best().trace().Line().rate,
                  .semitones = airing.best().semitones(),
                  .coverage = airing.coverage()};
  for (const Claim* claim : airing.claims()) play.risk = std::min(play.risk, claim->risk());
  return play;
}

AirSegment PlayOf(const Airing& airing, const Surroundings& around) {
  const TickRange ticks = airing.ticks();
  AirSegment play = OutlineOf(airing);
  play.background = IsBackground(airing);
  play.differs = Differences(airing, around);
  play.sample = airing.best().sample();
  play.close_up = airing.best().close_up();
  play.ticks_per_point = (1 + ticks.size() / kSecond / kMostEvidencePoints) * kSecond;
  for (int64_t first = ticks.first; first < ticks.end; first += play.ticks_per_point) {
    const SignSums sums = airing.SumsOver(ticks.Within({first, first + play.ticks_per_point}));
    play.agreement.push_back(static_cast<float>(AgreementShare(sums)));
  }
  return play;
}

bool IsClearIn(const Trace& trace, const TickRange& ticks) {
  return trace.open() && !trace.is_spot() && trace.TicksOf(Label::kItself, ticks) == ticks.size();
}

}  // namespace

void Referee::Follow(PieceSpan air) {
  sounds_.Hear(air);
  for (Entry& entry : entries_) entry.claim.Follow(air);
  // Later air may show that there was nothing.
  std::erase_if(entries_, [](const Entry& entry) { return entry.claim.trace().runs().empty(); });
}

void Referee::CloseAll() {
  for (Entry& entry : entries_) entry.claim.Close();
}

std::vector<KnownPlace> Referee::KnownAt(double tick, const TickRange& settling) const {
  std::vector<KnownPlace> known;
  for (const Entry& entry : entries_) {
    const Trace& trace = entry.claim.trace();
    if (trace.open() && static_cast<double>(trace.ticks().end) > tick)
      known.push_back({entry.claim.track(), entry.claim.semitones(), trace.AlignmentAt(tick),
                       IsClearIn(trace, settling)});
  }
  return known;
}

bool Referee::Explains(const TickRange& ticks) const {
  return std::ranges::any_of(entries_, [&](const Entry& entry) {
    return entry.claim.trace().ticks().Within(ticks).size() == ticks.size();
  });
}

bool Referee::IsClear(const TickRange& ticks) const {
  return std::ranges::any_of(
      entries_, [&](const Entry& entry) { return IsClearIn(entry.claim.trace(), ticks); });
}

bool Referee::Claims(TrackKey track) const {
  return std::ranges::any_of(entries_,
                             [&](const Entry& entry) { return entry.claim.track() == track; });
}

bool Referee::Consider(const Hit& hit, PieceSpan air, int64_t earliest_tick) {
  size_t open = 0;
  for (const Entry& entry : entries_) {
    const Trace& trace = entry.claim.trace();
    open += static_cast<size_t>(trace.open());
    if (entry.claim.track() == hit.track &&
        trace.Merit(hit.fit.ticks) * kBetterLine >= hit.verdict.merit)
      return false;
  }
  if (open >= kMostOpenClaims || hit.fit.ticks.end <= earliest_tick) return false;
  Claim claim(index_, hit, air, earliest_tick);
  if (claim.trace().runs().empty()) return false;
  // A recording is faintly heard at the pitches beside its own.
  const auto is_echo = [&](const Entry& entry) {
    const Trace& trace = entry.claim.trace();
    return entry.state == State::kUnsettled && entry.claim.track() == hit.track &&
           entry.claim.semitones() != hit.semitones &&
           claim.trace().Merit(trace.ticks()) > trace.Merit();
  };
  const bool announced = std::ranges::any_of(
      entries_, [&](const Entry& entry) { return entry.announced && is_echo(entry); });
  std::erase_if(entries_, is_echo);
  entries_.push_back({.claim = std::move(claim), .announced = announced});
  return true;
}

std::vector<Airing> Referee::Airings(State state) const {
  std::vector<const Claim*> claims;
  for (const Entry& entry : entries_) {
    if (entry.state == state) claims.push_back(&entry.claim);
  }
  return Airing::Group(std::move(claims));
}

Referee::Entry& Referee::EntryOf(const Claim* claim) {
  return *std::ranges::find(entries_, claim, [](const Entry& entry) { return &entry.claim; });
}

void Referee::Mark(const Airing& airing, State state) {
  for (const Claim* claim : airing.claims()) EntryOf(claim).state = state;
}

std::vector<const Airing*> Referee::Rivals(const Airing& airing,
                                           const std::vector<Airing>& others) const {
  std::vector<const Airing*> rivals;
  for (const Airing& other : others) {
    if (other.track() != airing.track() && other.ticks().Within(airing.ticks()).size() >= kSecond &&
        airing.SharesAudioWith(other)) {
      rivals.push_back(&other);
    }
  }
  return rivals;
}

std::vector<AirSegment> Referee::Announce() {
  std::vector<AirSegment> started;
  const std::vector<Airing> airings = Airings(State::kUnsettled);
  for (const Airing& airing : airings) {
    const bool announced = std::ranges::any_of(
        airing.claims(), [this](const Claim* claim) { return EntryOf(claim).announced; });
    if (announced || !Lasts(airing, policy::kShortestUse) ||
        IsBeaten(airing, Rivals(airing, airings)))
      continue;
    EntryOf(&airing.best()).announced = true;
    started.push_back(OutlineOf(airing));
  }
  return started;
}

std::optional<AirSegment> Referee::NowPlaying(int64_t now) const {
  std::vector<Airing> airings = Airings(State::kUnsettled);
  std::erase_if(airings, [&](const Airing& airing) {
    return !airing.open() || !Lasts(airing, policy::kShortestUse) ||
           airing.ticks().end < now - 2 * kSecond;
  });
  if (airings.empty()) return std::nullopt;
  return OutlineOf(*std::ranges::max_element(airings, {}, &Airing::merit));
}

std::vector<AirSegment> Referee::Settle(int64_t now, bool all) {
  std::vector<Airing> airings = Airings(State::kUnsettled);
  const size_t unsettled = airings.size();
  for (Airing& won : Airings(State::kWon)) airings.push_back(std::move(won));
  std::vector<AirSegment> plays;
  for (const Airing& airing : std::span(airings).first(unsettled)) {
    int64_t wait = airing.has_end() ? kWaitForRivals : kWaitForMore;
    if (MayResume(airing, sounds_, now)) wait = policy::kLongestPause + kWaitForRivals;
    if (!all && (airing.open() || now < airing.ticks().end + wait)) continue;
    std::vector<const Airing*> rivals = Rivals(airing, airings);
    if (!IsAPlay(airing, {airings, sounds_}) || IsBeaten(airing, rivals)) {
      Mark(airing, State::kLost);
      continue;
    }
    const auto may_win = [&](const Airing* rival) {
      return rival->open() && (airing.is_spot() || !rival->is_spot()) &&
             2 * rival->ticks().Within(airing.ticks()).size() > airing.ticks().size();
    };
    if (std::ranges::any_of(rivals, may_win)) continue;
    Mark(airing, State::kWon);
    AirSegment& play = plays.emplace_back(PlayOf(airing, {airings, sounds_}));
    const std::vector<Airing> lost = Airings(State::kLost);
    for (const Airing* rival : Rivals(airing, lost)) rivals.push_back(rival);
    for (const Airing* rival : rivals) {
      if (IsBeaten(*rival, {&airing})) play.beaten.push_back(rival->track());
    }
  }
  return plays;
}

int64_t Referee::EarliestUnsettled(int64_t otherwise) const {
  for (const Entry& entry : entries_) {
    if (entry.state == State::kUnsettled)
      otherwise = std::min(otherwise, entry.claim.trace().ticks().first);
  }
  return otherwise;
}

void Referee::Forget(int64_t tick) {
  const int64_t needed = EarliestUnsettled(tick);
  sounds_.Forget(needed - kSoundsBeforeClaims);
  std::erase_if(entries_, [&](const Entry& entry) {
    return entry.state != State::kUnsettled && entry.claim.trace().ticks().end < needed;
  });
}

}  // namespace barkprint::inline monitor
