// Measures the scores of wrong places, which the decision's threshold rests on.
//
//   false_alarms FOLDER...
//
// Stretches of every recording are compared with every place in all the others, by the scan of the
// signs and by the index of pairs, as a thorough search would. Prints how many places reach each
// score, beside what the decision assumes. Two recordings whose signs alone agree far beyond chance
// hold the same audio. They are listed, and left out of the counts.

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <mutex>
#include <set>

#include "bench/support/music.h"
#include "core/base/thread_pool.h"
#include "core/compare/score.h"
#include "core/compare/sign_lanes.h"
#include "core/compare/verifier.h"
#include "core/fingerprint/piece_codec.h"
#include "core/index/pair_index.h"
#include "core/search/judge.h"

namespace barkprint {
namespace {

constexpr double kLeastCoarse = 4.75;
constexpr double kLeastEvidence = 5;
constexpr double kLeastCounted = 5;
constexpr double kSignsOfSharedAudio = 7;
constexpr size_t kPairCandidates = 64;
constexpr size_t kHopSeconds = 5;

struct Stored {
  explicit Stored(const Fingerprint& pieces) : signs(pieces), peaks(pieces), backdrop(signs) {}

  SignRun signs;
  PeakRun peaks;
  Backdrop backdrop;
};

using Pair = std::pair<size_t, size_t>;

struct WrongPlace {
  Pair recordings;
  double sign_score = 0;
  double score = 0;
};

class Comparison {
 public:
  explicit Comparison(const std::vector<Recording>& music) {
    for (const Recording& recording : music) {
      const Fingerprint pieces = AllForStorage(recording.pieces);
      pairs_.Add(catalog_.size(), 0, pieces);
      catalog_.emplace_back(pieces);
    }
  }

  // Appends the places that are worth counting, and returns how many were compared.
  int64_t Run(size_t own, PieceSpan window, std::vector<WrongPlace>& wrong) const {
    const SignRun signs(window);
    const QueryPeaks peaks(window);
    const Pattern pattern(signs);
    std::map<std::pair<size_t, int64_t>, WrongPlace> places;  // One for each quarter of a second.
    const auto judge = [&](size_t other, const Alignment& start) {
      const Stored& stored = catalog_[other];
      const Fit fit = Refine(signs, stored.signs, start, signs.range(), {1, 1});
      const WrongPlace place{std::minmax(own, other),
                             Score(signs, stored.signs, fit.alignment, fit.ticks),
                             Judge(window, signs, stored.signs, fit, {},
                                   peaks.Match(stored.peaks, fit.alignment, fit.ticks))
                                 .score};
      WrongPlace& kept = places[{other, std::llround(fit.alignment.RecordingTick(0) / 8)}];
      if (place.score > kept.score) kept = place;
    };
    int64_t compared = 0;
    for (size_t other = 0; other < catalog_.size(); ++other) {
      if (other == own) continue;
      const Backdrop& backdrop = catalog_[other].backdrop;
      const TickRange starts = backdrop.Starts(pattern, pattern.ticks());
      compared += starts.size();
      for (const CoarsePlace& place : Scanner(pattern).Scan(backdrop, starts)) {
        if (place.score >= kLeastCoarse) judge(other, AlignmentOf(place, signs.range(), 1));
      }
    }
    const int64_t first = signs.range().first;
    for (const PairCandidate& candidate :
         pairs_.Search(peaks.run(), first, {.places = kPairCandidates})) {
      const size_t other = candidate.track.key;
      const PeakMatch match = peaks.Match(
          catalog_[other].peaks, {static_cast<double>(first), static_cast<double>(candidate.start)},
          signs.range());
      if (other != own && match.evidence >= kLeastEvidence) judge(other, match.placement.alignment);
    }
    for (const auto& [where, place] : places) {
      if (place.score >= kLeastCounted) wrong.push_back(place);
    }
    return compared;
  }

 private:
  std::vector<Stored> catalog_;
  PairIndex pairs_;
};

struct Tally {
  int64_t comparisons = 0;
  std::vector<WrongPlace> wrong;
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
          tally.comparisons += comparison.Run(own, pieces.subspan(first, seconds), tally.wrong);
        const std::lock_guard lock(mutex);
        total.comparisons += tally.comparisons;
        total.wrong.insert(total.wrong.end(), tally.wrong.begin(), tally.wrong.end());
      });
    }
  }
  return total;
}

void Print(const std::vector<Recording>& music, size_t seconds, Tally& tally) {
  fmt::print("{} s: {:.2e} comparisons\n", seconds, static_cast<double>(tally.comparisons));
  for (const double level : {5.5, 6.0, 6.5, 7.0, 7.5, 8.0}) {
    fmt::print(
        "  {:4.1f} or more: {:7}  assumed {:10.2f}\n", level,
        std::ranges::count_if(tally.wrong, [&](const auto& one) { return one.score >= level; }),
        static_cast<double>(tally.comparisons) * std::pow(10, LogTail(level)));
  }
  std::ranges::sort(tally.wrong, std::greater(), &WrongPlace::score);
  for (const WrongPlace& place :
       std::span(tally.wrong).first(std::min<size_t>(5, tally.wrong.size()))) {
    fmt::print("  {:.2f}: {} and {}\n", place.score, music[place.recordings.first].path,
               music[place.recordings.second].path);
  }
}

void Run(const std::vector<std::string>& folders) {
  const std::vector<Recording> music = LoadMusic(folders);
  const Comparison comparison(music);
  std::map<size_t, Tally> tallies;
  std::set<Pair> sharing;
  for (const size_t seconds : {2, 3, 5, 10}) {
    for (const WrongPlace& place :
         (tallies[seconds] = CompareAll(music, comparison, seconds)).wrong) {
      if (place.sign_score >= kSignsOfSharedAudio) sharing.insert(place.recordings);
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
