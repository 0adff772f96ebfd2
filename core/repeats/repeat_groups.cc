#include "core/repeats/repeat_groups.h"

#include <algorithm>
#include <map>
#include <queue>
#include <set>
#include <utility>

#include "core/compare/sign_lanes.h"
#include "core/fingerprint/content.h"
#include "core/repeats/repeat_cut.h"
#include "core/repeats/repeat_edges.h"
#include "core/repeats/repeat_probe.h"

namespace barkprint::inline repeats {
namespace {

// An airing has half of the repeat, or this much.
constexpr int64_t kEnoughOfASong = 30 * kSecond;
constexpr Micros kLongestEdit = 6 * kMicrosPerSecond;  // Of air between the two sides of a cut.
constexpr int64_t kLongestLoop = 600 * kSecond;
constexpr double kSameRate = 0.005;

// Whether `place` lies within `other`, but for its edges.
bool IsMostlyIn(const Place& place, const Place& other) {
  return place.Shared(other) >= place.ticks.size() - kEndZoneTicks;
}

// What is known of one stretch.
struct Ledger {
  std::vector<Link> links;           // From it.
  std::set<int64_t> seams;           // Ticks at which one recording follows another.
  std::map<int64_t, int64_t> taken;  // The first tick of each airing of a repeat, by its end.
  std::vector<Place> loops;

  bool IsTaken(int64_t tick) const {
    const auto airing = taken.upper_bound(tick);
    return airing != taken.end() && airing->second <= tick;
  }
};

// Starts from the link that explains the most air, gathers every airing of that sound, and then
// either finds seams in it and starts over, or makes it a repeat.
class Grouper {
 public:
  Grouper(const UnknownAir& air, const std::vector<Link>& links, const CancelCheck& cancelled)
      : air_(air), cancelled_(cancelled), ledgers_(air.stretches.size()) {
    for (const Link& link : links) {
      ledgers_[link.from.stretch].links.push_back(link);
      ledgers_[link.to.stretch].links.push_back(link.Reversed());
      if (!link.IsLoop() && link.from.ticks.size() <= kLongestRepeatTicks) seeds_.push(link);
    }
  }

  std::vector<Repeat> Run() {
    while (!seeds_.empty()) {
      ThrowIfCancelled(cancelled_);
      const Link seed = seeds_.top();
      seeds_.pop();
      const std::vector<Link> parts = FreeParts(seed);
      if (parts.size() == 1 && parts[0].from.ticks.size() == seed.from.ticks.size()) {
        if (!IsInOneLoop(seed)) Resolve(seed);
      } else {
        for (const Link& part : parts) seeds_.push(part);
      }
    }
    return std::move(repeats_);
  }

 private:
  struct LessGain {
    bool operator()(const Link& a, const Link& b) const { return a.gain() < b.gain(); }
  };

  // Adds the seams and airings' edges within `link.from`, as ticks of `link.to`.
  void AddEdges(const Link& link, std::set<int64_t>& edges, bool& has_seam) const {
    const Ledger& ledger = ledgers_[link.from.stretch];
    const TickRange inner{link.from.ticks.first + kSameEdgeTicks,
                          link.from.ticks.end - kSameEdgeTicks};
    for (auto seam = ledger.seams.upper_bound(inner.first);
         seam != ledger.seams.end() && *seam < inner.end; ++seam) {
      edges.insert(link.Map(*seam));
      has_seam = true;
    }
    for (auto airing = ledger.taken.upper_bound(inner.first);
         airing != ledger.taken.end() && airing->second < inner.end; ++airing) {
      if (airing->second > inner.first) edges.insert(link.Map(airing->second));
      if (airing->first < inner.end) edges.insert(link.Map(airing->first));
    }
  }

  bool IsTaken(const Place& place) const {
    return ledgers_[place.stretch].IsTaken(std::llround(place.ticks.center()));
  }

  // The parts between seams that are in no repeat yet, on either side.
  std::vector<Link> FreeParts(const Link& link) const {
    std::set<int64_t> edges = {link.from.ticks.end};
    bool has_seam = false;
    AddEdges({link.from, link.from}, edges, has_seam);
    AddEdges(link.Reversed(), edges, has_seam);
    std::vector<Link> parts;
    int64_t first = link.from.ticks.first;
    int64_t free_ticks = 0;
    for (const int64_t edge : edges) {
      const Link part = link.Within({std::exchange(first, edge), edge});
      if (part.from.ticks.size() < kShortestRepeatTicks || IsTaken(part.from) || IsTaken(part.to))
        continue;
      parts.push_back(part);
      free_ticks += part.from.ticks.size();
    }
    // What a song's other airings faded out is no recording of its own.
    if (!has_seam && 2 * free_ticks < link.from.ticks.size()) parts.clear();
    return parts;
  }

  // Whether the sound goes round and round, all the way from one place to the other.
  bool IsInOneLoop(const Link& seed) {
    if (seed.from.stretch != seed.to.stretch) return false;
    const TrackKey key = seed.from.stretch;
    const auto holds_both = [&](const Place& loop) {
      return loop.Shared(seed.from) > 0 && loop.Shared(seed.to) > 0;
    };
    std::vector<Place>& loops = ledgers_[key].loops;
    if (std::ranges::any_of(loops, holds_both)) return true;
    Probe probe(air_, MiddleOf(seed.from));
    const TickRange window = probe.signs().range();
    const Backdrop before(
        SignRun::Read(air_.source, key, {window.first - kLongestLoop, window.first}));
    const Pattern pattern(probe.signs());
    for (const CoarsePlace& place :
         Scanner(pattern).Scan(before, before.Starts(pattern, window.size()))) {
      if (place.score < kLeastCoarseScore) continue;
      const auto fit = probe.Verify({key, SecondOf(place.tick - window.first + kSecond / 2)});
      const auto link = fit ? probe.LinkTo(key, *fit, air_.stretches[key].ticks) : std::nullopt;
      if (!link || !link->IsLoop()) continue;
      loops.push_back({key, {link->to.ticks.first, link->from.ticks.end}});
      if (holds_both(loops.back())) return true;
    }
    return false;
  }

  // Links from the seed's own place to all others that hold some of it, the seed among them. The
  // links between those lead to each, and each is then compared with the seed itself.
  std::vector<Link> Gather(const Link& seed) const {
    std::vector<Link> found = {{seed.from, seed.from, 1}, seed};
    const auto is_found = [&](const Place& place) {
      return std::ranges::any_of(found, [&](const Link& to) { return IsMostlyIn(place, to.to); });
    };
    for (size_t i = 0; i < found.size(); ++i) {
      ThrowIfCancelled(cancelled_);
      const Link back = found[i].Reversed();
      for (const Link& link : ledgers_[back.from.stretch].links) {
        if (link.from.Shared(back.from) < kShortestRepeatTicks) continue;
        const Link onward = link.Within(back.from.ticks);
        if (is_found(onward.to)) continue;
        const Link guess{back.Within(onward.from.ticks).to, onward.to};
        Probe probe(air_, MiddleOf(guess.from));
        const auto fit = probe.Verify(probe.CandidateOf(guess));
        const auto traced =
            fit ? probe.LinkTo(link.to.stretch, *fit, seed.from.ticks) : std::nullopt;
        if (traced && !is_found(traced->to)) found.push_back(*traced);
      }
    }
    return found;
  }

  // Each place counts once, along its best line, and the seed's own place not at all.
  std::vector<Cover> CoversOf(const Link& seed) const {
    std::vector<Link> found = Gather(seed);
    std::stable_sort(found.rbegin(), found.rend() - 1, LessGain());
    std::vector<Place> places = {seed.from};
    std::vector<Cover> covers;
    for (const Link& link : std::span(found).subspan(1)) {
      const auto overlaps = [&](const Place& place) {
        return place.Shared(link.to) > kEndZoneTicks;
      };
      if (IsTaken(link.to) || std::ranges::any_of(places, overlaps)) continue;
      places.push_back(link.to);
      const Stretch& stretch = air_.stretches[link.to.stretch];
      covers.push_back({link, stretch.station, stretch.TimeOf(link.Map(seed.from.ticks.first)),
                        EndAt(link.to.stretch, link.to.ticks.first),
                        EndAt(link.to.stretch, link.to.ticks.end)});
    }
    return covers;
  }

  Cover::End EndAt(TrackKey key, int64_t tick) const {
    const TickRange around{tick - kEndZoneTicks, tick + kEndZoneTicks};
    const auto spans = [&](const TickRange& ticks) {
      return ticks.Within(around).size() == around.size();
    };
    return {.at_bound = !spans(air_.stretches[key].ticks),
            .has_sequel = std::ranges::any_of(ledgers_[key].links, [&](const Link& link) {
              return spans(link.from.ticks) && link.from.ticks.size() <= kLongestRepeatTicks;
            })};
  }

  void Resolve(const Link& seed) {
    const TickRange& sound = seed.from.ticks;
    std::vector<Cover> covers = CoversOf(seed);
    const std::vector<int64_t> seams = FindSeams(sound, covers);
    for (const int64_t seam : seams) {
      ledgers_[seed.from.stretch].seams.insert(seam);
      for (const Cover& cover : covers) {
        if (cover.link.from.ticks.Within({seam, seam + 1}).size() > 0)
          ledgers_[cover.link.to.stretch].seams.insert(cover.link.Map(seam));
      }
    }
    if (!seams.empty()) return seeds_.push(seed);

    std::erase_if(covers, [&](const Cover& cover) { return IsOtherVersion(sound, cover); });
    const Place whole{seed.from.stretch, AgreedEdges(sound, covers)};
    if (whole.ticks.size() < kShortestRepeatTicks) return;
    const Stretch& stretch = air_.stretches[whole.stretch];
    covers.push_back({{whole, whole, 1}, stretch.station, stretch.TimeOf(sound.first)});
    for (Cover& cover : covers) {
      const Place& place = cover.link.to;
      ledgers_[place.stretch].taken[place.ticks.end] = place.ticks.first;
      cover.link = Fitted(cover.link, whole.ticks);
    }
    Repeat repeat{SampleOf(whole, covers), AiringsOf(whole.ticks, covers)};
    const Fingerprint pieces = air_.source.ReadOver(whole.stretch, whole.ticks);
    if (repeat.airings.size() > 1 && HasContent(CutOut(pieces, whole.ticks)))
      repeats_.push_back(std::move(repeat));
  }

  // An airing that comes near an edge of the repeat has that edge.
  Link Fitted(const Link& link, const TickRange& whole) const {
    TickRange ticks = link.from.ticks.Within(whole);
    if (ticks.first - whole.first <= kSameEdgeTicks) ticks.first = whole.first;
    if (whole.end - ticks.end <= kSameEdgeTicks) ticks.end = whole.end;
    const Link fitted{{link.from.stretch, ticks},
                      {link.to.stretch, {link.Map(ticks.first), link.Map(ticks.end)}},
                      link.agreement};
    return fitted.Reversed().Within(air_.stretches[link.to.stretch].ticks).Reversed();
  }

  // Some stations play music fast, so the sample is to have the speed of most airings.
  static Place SampleOf(const Place& whole, const std::vector<Cover>& covers) {
    std::vector<Link> complete;
    for (const Cover& cover : covers) {
      if (cover.link.from.ticks.size() + 2 >= whole.ticks.size()) complete.push_back(cover.link);
    }
    std::ranges::sort(complete, {}, &Link::rate);
    const double usual = complete[complete.size() / 2].rate();
    return std::ranges::max(complete, {},
                            [&](const Link& link) {
                              return std::pair(std::abs(link.rate() - usual) < kSameRate,
                                               link.agreement);
                            })
        .to;
  }

  // The parts of an airing that a dropout, a jingle or an edit has cut are one airing.
  std::vector<RepeatAiring> AiringsOf(const TickRange& whole, std::vector<Cover> covers) const {
    std::ranges::sort(covers, {}, [](const Cover& cover) {
      return std::pair(cover.link.to.stretch, cover.link.to.ticks.first);
    });
    const auto time_of = [this](const Place& place, int64_t tick) {
      return air_.stretches[place.stretch].TimeOf(tick);
    };
    const auto continues = [&](const Cover& last, const Cover& next) {
      const Micros pause = time_of(next.link.to, next.link.to.ticks.first) -
                           time_of(last.link.to, last.link.to.ticks.end);
      return last.IsSameAiring(next) || (last.station == next.station && pause < kLongestEdit &&
                                         last.link.from.ticks.size() + next.link.from.ticks.size() <
                                             whole.size() + whole.size() / 4);
    };
    std::vector<RepeatAiring> airings;
    for (size_t i = 0; i < covers.size(); ++i) {
      const Link& link = covers[i].link;
      if (i == 0 || !continues(covers[i - 1], covers[i])) airings.push_back({link.to, 0});
      RepeatAiring& airing = airings.back();
      const Micros longer =
          time_of(link.to, link.to.ticks.end) - time_of(airing.place, airing.place.ticks.end);
      airing.place.ticks.end += std::max<Micros>(0, longer) * kSecond / kMicrosPerSecond;
      airing.coverage = std::min(
          1.0, airing.coverage + static_cast<double>(link.from.ticks.size()) / whole.size());
    }
    std::erase_if(airings, [&](const RepeatAiring& airing) {
      return airing.coverage < 0.5 && airing.coverage * whole.size() < kEnoughOfASong;
    });
    return airings;
  }

  UnknownAir air_;
  const CancelCheck& cancelled_;
  std::vector<Ledger> ledgers_;
  std::priority_queue<Link, std::vector<Link>, LessGain> seeds_;
  std::vector<Repeat> repeats_;
};

}  // namespace

std::vector<Repeat> GroupRepeats(const UnknownAir& air, const std::vector<Link>& links,
                                 const CancelCheck& cancelled) {
  std::vector<Repeat> repeats = Grouper(air, links, cancelled).Run();
  std::ranges::stable_sort(repeats, std::greater(), [](const Repeat& repeat) {
    return std::pair(repeat.airings.size(), repeat.sample.ticks.size());
  });
  return repeats;
}

}  // namespace barkprint::inline repeats
