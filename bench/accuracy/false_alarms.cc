// Measures the scores of wrong places, which the decision's threshold rests on.
//
//   false_alarms FOLDER FOLDER...
//
// Each folder holds one composer's music, so recordings of different folders are unrelated. Every
// stretch of every recording is compared with every place in the other folders, as a thorough
// search would. Prints how many places reach each score, beside what the decision assumes.

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <mutex>

#include "bench/support/music.h"
#include "core/base/thread_pool.h"
#include "core/fingerprint/piece_codec.h"

#include "core/compare/score.h"
#include "core/compare/sign_lanes.h"
#include "core/compare/verifier.h"
#include "core/search/decision.h"

namespace barkprint {
namespace {

constexpr double kLeastCoarse = 4.75;

struct Tally {
  double comparisons = 0;
  std::map<double, int64_t> reached;
  double highest = 0;

  void Count(double score) {
    for (int halves = 10; halves <= 2 * score; ++halves) ++reached[halves / 2.0];
    highest = std::max(highest, score);
  }

  Tally& operator+=(const Tally& other) {
    comparisons += other.comparisons;
    for (const auto& [level, count] : other.reached) reached[level] += count;
    highest = std::max(highest, other.highest);
    return *this;
  }
};

struct Stored {
  explicit Stored(const Recording& from)
      : recording(from), signs(WithoutStrengths(from.pieces)), backdrop(signs) {}

  static Fingerprint WithoutStrengths(const Fingerprint& pieces) {
    Fingerprint stored;
    for (const Piece& piece : pieces) stored.push_back(ForStorage(piece));
    return stored;
  }

  const Recording& recording;
  SignRun signs;
  Backdrop backdrop;
};

void Compare(PieceSpan window, const Stored& other, Tally& tally) {
  const SignRun query(window);
  const Pattern pattern(query);
  const TickRange starts = other.backdrop.Starts(pattern, pattern.ticks());
  tally.comparisons += static_cast<double>(starts.size());
  for (const CoarsePlace& place : Scanner(pattern).Scan(other.backdrop, starts)) {
    if (place.score < kLeastCoarse) continue;
    const Fit fit =
        Refine(query, other.signs, AlignmentOf(place, query.range(), 1), query.range(), {1, 1});
    tally.Count(Score(query, other.signs, fit.alignment, fit.ticks));
  }
}

Tally CompareAll(const std::vector<Stored>& catalog, size_t seconds) {
  const size_t hop = std::min<size_t>(seconds, 8);
  std::mutex mutex;  // Guards total.
  Tally total;
  {
    ThreadPool pool(UsableCores());
    for (const Stored& stored : catalog) {
      pool.Run([&] {
        const PieceSpan pieces = stored.recording.pieces;
        Tally tally;
        for (size_t first = 0; first + seconds <= pieces.size(); first += hop) {
          for (const Stored& other : catalog) {
            if (other.recording.folder == stored.recording.folder) continue;
            Compare(pieces.subspan(first, seconds), other, tally);
          }
        }
        const std::lock_guard lock(mutex);
        total += tally;
      });
    }
  }
  return total;
}

void Run(const std::vector<std::string>& folders) {
  const std::vector<Recording> music = LoadMusic(folders);
  const std::vector<Stored> catalog(music.begin(), music.end());
  for (const size_t seconds : {3, 5, 10, 20, 30}) {
    const Tally tally = CompareAll(catalog, seconds);
    fmt::print("{} s: {:.2e} comparisons, highest score {:.2f}\n", seconds, tally.comparisons,
               tally.highest);
    for (const auto& [level, count] : tally.reached) {
      fmt::print("  {:4.1f} or more: {:7}  assumed {:10.1f}\n", level, count,
                 tally.comparisons * std::pow(10, LogTail(level)));
    }
  }
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 2, "false_alarms FOLDER FOLDER...", barkprint::Run);
}
