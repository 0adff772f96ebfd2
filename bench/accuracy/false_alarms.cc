// Measures the scores of wrong places, which the decision's threshold rests on.
//
//   false_alarms FOLDER...
//
// Stretches of every recording are compared with every place in all the others, by the scans of the
// signs and of the peaks, and by the index of pairs. Prints how many places reach each score, and
// each evidence of the carriers, beside what the decision assumes. Two recordings whose signs alone
// agree far beyond chance hold the same audio. They are listed, and left out of the counts.

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <mutex>
#include <set>

#include "bench/support/music.h"
#include "core/base/thread_pool.h"
#include "core/compare/carrier_match.h"
#include "core/compare/peak_scan.h"
#include "core/compare/score.h"
#include "core/compare/sign_lanes.h"
#include "core/compare/verifier.h"
#include "core/fingerprint/piece_codec.h"
#include "core/index/pair_index.h"
#include "core/search/decision.h"

namespace barkprint {
namespace {

constexpr double kLeastCoarse = 4.75;
constexpr double kLeastCounted = 5;
constexpr double kSignsOfSharedAudio = 7;
constexpr size_t kProposed = 64;  // By the pairs, and as many by the scan of the peaks.
constexpr size_t kHopSeconds = 10;

struct Stored {
  explicit Stored(const Fingerprint& stored)
      : pieces(stored), signs(pieces), peaks(pieces), backdrop(signs), peak_backdrop(peaks) {}

  Fingerprint pieces;
  SignRun signs;
  PeakRun peaks;
  Backdrop backdrop;
  PeakBackdrop peak_backdrop;
};

using Pair = std::pair<size_t, size_t>;

struct WrongPlace {
  Pair recordings;
  Support support;
  double score = 0;
};

struct Tally {
  int64_t searches = 0;
  int64_t comparisons = 0;
  int64_t checked = 0;  // By their carriers.
  std::vector<WrongPlace> wrong;
};

class Comparison {
 public:
  explicit Comparison(const std::vector<Recording>& music) {
    for (const Recording& recording : music) {
      const Fingerprint pieces = AllForStorage(recording.pieces);
      pairs_.Add(catalog_.size(), 0, pieces);
      catalog_.emplace_back(pieces);
      places_ += static_cast<double>(pieces.back().end_tick());
    }
  }

  void Run(size_t own, PieceSpan window, Tally& tally) const {
    const SignRun signs(window);
    const QueryPeaks peaks(window);
    std::map<std::pair<size_t, int64_t>, WrongPlace> places;  // One for each quarter of a second.
    for (const auto& [other, start] : Proposals(own, signs, peaks, tally)) {
      const Stored& stored = catalog_[other];
      const TickRange ticks = Overlap(signs.range(), stored.signs.range(), start);
      const PeakMatch match = peaks.Match(stored.peaks, start, ticks);
      const Alignment& line = match.placement.alignment;
      const Support support{std::max(Score(signs, stored.signs, start, ticks),
                                     Score(signs, stored.signs, line, ticks)),
                            ticks.size() >= kFewestTicksForPeaks ? match.evidence : 0,
                            MatchCarriers({window, stored.pieces, line, ticks}).evidence};
      const WrongPlace place{std::minmax(own, other), support, JointScore(support, places_)};
      WrongPlace& kept = places[{other, std::llround(line.RecordingTick(0) / 8)}];
      if (place.score > kept.score) kept = place;
    }
    ++tally.searches;
    tally.checked += std::ssize(places);
    for (const auto& [where, place] : places) {
      if (place.score >= kLeastCounted || place.support.carriers > 0) tally.wrong.push_back(place);
    }
  }

 private:
  std::vector<std::pair<size_t, Alignment>> Proposals(size_t own, const SignRun& signs,
                                                      const QueryPeaks& peaks, Tally& tally) const {
    std::vector<std::pair<size_t, Alignment>> proposals;
    if (peaks.empty()) return proposals;
    const TickRange window = signs.range();
    const Pattern pattern(signs);
    Scanner scanner(pattern);
    PeakScanner peak_scanner(peaks);
    std::multimap<double, std::pair<size_t, Alignment>, std::greater<>> by_peaks;
    for (size_t other = 0; other < catalog_.size(); ++other) {
      if (other == own) continue;
      const Stored& stored = catalog_[other];
      const TickRange starts = stored.backdrop.Starts(pattern, pattern.ticks());
      tally.comparisons += starts.size();
      for (const CoarsePlace& place : scanner.Scan(stored.backdrop, starts)) {
        if (place.score < kLeastCoarse) continue;
        proposals.emplace_back(
            other,
            Refine(signs, stored.signs, AlignmentOf(place, window, 1), window, {1, 1}).alignment);
      }
      for (const CoarsePlace& place : peak_scanner.Scan(stored.peak_backdrop, 0))
        by_peaks.emplace(place.score, std::pair(other, AlignmentOf(place, window, 1)));
    }
    for (size_t count = 0; const auto& [score, place] : by_peaks) {
      if (count++ < kProposed) proposals.push_back(place);
    }
    for (const PairCandidate& candidate :
         pairs_.Search(peaks.run(), window.first, {.places = kProposed})) {
      if (candidate.track.key != own)
        proposals.emplace_back(candidate.track.key, AlignmentOf({candidate.start}, window, 1));
    }
    return proposals;
  }

  std::vector<Stored> catalog_;
  PairIndex pairs_;
  double places_ = 0;
};

Tally CompareAll(const std::vector<Recording>& music, const Comparison& comparison,
                 size_t seconds) {
  std::mutex mutex;  // Guards total.
  Tally total;
  {
    ThreadPool pool(UsableCores());
    for (size_t own = 0; own < music.size(); ++own) {
      pool.Run([&, own] {
        const PieceSpan pieces = music[own].pieces;
        Tally tally;
        for (size_t first = 0; first + seconds <= pieces.size(); first += kHopSeconds)
          comparison.Run(own, pieces.subspan(first, seconds), tally);
        const std::lock_guard lock(mutex);
        total.searches += tally.searches;
        total.comparisons += tally.comparisons;
        total.checked += tally.checked;
        total.wrong.insert(total.wrong.end(), tally.wrong.begin(), tally.wrong.end());
      });
    }
  }
  return total;
}

void Print(const std::vector<Recording>& music, size_t seconds, Tally& tally) {
  fmt::print("{} s: {} searches, {:.2e} comparisons, {} places checked\n", seconds, tally.searches,
             static_cast<double>(tally.comparisons), tally.checked);
  for (const double level : {5.5, 6.0, 6.5, 7.0, 7.5, 8.0}) {
    fmt::print(
        "  score of {:4.1f} or more: {:7}  assumed {:10.2f}\n", level,
        std::ranges::count_if(tally.wrong, [&](const auto& one) { return one.score >= level; }),
        static_cast<double>(tally.comparisons) * std::pow(10, LogTail(level)));
  }
  for (const double level : {4, 8, 12, 16}) {
    fmt::print("  carriers of {:2} or more: {:6}  assumed {:10.2f}\n", level,
               std::ranges::count_if(
                   tally.wrong, [&](const auto& one) { return one.support.carriers >= level; }),
               static_cast<double>(tally.checked) * std::exp(-level));
  }
  std::ranges::sort(tally.wrong, std::greater(), &WrongPlace::score);
  for (const WrongPlace& place :
       std::span(tally.wrong).first(std::min<size_t>(5, tally.wrong.size()))) {
    fmt::print("  {:.2f} (signs {:.1f}, peaks {:.0f}, carriers {:.0f}): {} and {}\n", place.score,
               place.support.signs, place.support.peaks, place.support.carriers,
               music[place.recordings.first].path, music[place.recordings.second].path);
  }
}

void Run(const std::vector<std::string>& folders) {
  const std::vector<Recording> music = LoadMusic(folders);
  const Comparison comparison(music);
  std::map<size_t, Tally> tallies;
  std::set<Pair> sharing;
  for (const size_t seconds : {1, 3, 5, 10}) {
    for (const WrongPlace& place :
         (tallies[seconds] = CompareAll(music, comparison, seconds)).wrong) {
      if (place.support.signs >= kSignsOfSharedAudio) sharing.insert(place.recordings);
    }
  }
  for (const auto& [one, other] : sharing)
    fmt::print("The same audio: {} and {}\n", music[one].path, music[other].path);
  for (auto& [seconds, tally] : tallies) {
    std::erase_if(tally.wrong,
                  [&](const WrongPlace& place) { return sharing.contains(place.recordings); });
    Print(music, seconds, tally);
  }
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 1, "false_alarms FOLDER...", barkprint::Run);
}
