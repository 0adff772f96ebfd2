// Measures how alike the frames of wrong places are, which the decision for fingerprints without
// signs rests on.
//
//   false_frames FOLDER...
//
// Every run of frames of every recording is compared with every run in all the others. Prints the
// similarity that so many of those comparisons reach, and the share that the decision assumes
// there. Two recordings whose signs agree far beyond chance hold the same audio, and are left out.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <set>

#include "bench/support/music.h"
#include "core/compare/rerank.h"
#include "core/compare/score.h"
#include "core/compare/verifier.h"
#include "core/fingerprint/row_product.h"
#include "core/search/decision.h"

namespace barkprint {
namespace {

constexpr std::array<size_t, 5> kLengths = {1, 2, 4, 7, 9};
constexpr size_t kKept = 100'000;
constexpr size_t kCheckedForSharing = 3000;
constexpr double kSignsOfSharedAudio = 7;

struct Column {
  size_t recording;
  const Piece* piece;
};

struct Place {
  float distortion;
  uint32_t query;  // The last column of each run.
  uint32_t other;

  auto operator<=>(const Place&) const = default;
};

struct Tail {
  void Trim() {
    std::ranges::sort(places);
    if (places.size() < kKept) return;
    places.resize(kKept);
    bound = places.back().distortion;
  }

  std::vector<Place> places;
  float bound = INFINITY;
  double comparisons = 0;
};

class Comparison {
 public:
  explicit Comparison(const std::vector<Recording>& music) : music_(music) {
    for (size_t recording = 0; recording < music.size(); ++recording) {
      for (const Piece& piece : music[recording].pieces) {
        if (piece.features.frame) columns_.push_back({recording, &piece});
      }
    }
    width_ = (columns_.size() + 63) / 64 * 64;
    logs_.resize(kFrameValues * width_);
    for (size_t column = 0; column < columns_.size(); ++column) {
      const FrameValues logs = FrameLogShares(FrameOf(column));
      for (size_t i = 0; i < logs.size(); ++i) logs_[i * width_ + column] = logs[i];
    }
  }

  void Run() {
    std::deque<std::vector<float>> rows;  // Of the recording's latest frames, the last first.
    for (size_t query = 0; query < columns_.size(); ++query) {
      if (query > 0 && columns_[query].recording != columns_[query - 1].recording) rows.clear();
      rows.push_front(CrossEntropies(query));
      if (rows.size() > kLengths.back()) rows.pop_back();
      std::vector<float> sums(width_);
      for (size_t back = 0, length = 0; back < rows.size(); ++back) {
        for (size_t other = back; other < width_; ++other) sums[other] += rows[back][other - back];
        if (back + 1 == kLengths[length]) Count(query, sums, length++);
      }
    }
    for (Tail& tail : tails_) {
      tail.Trim();
      FindSharing(tail);
    }
    for (size_t length = 0; length < kLengths.size(); ++length) Print(length);
  }

 private:
  const Frame& FrameOf(size_t column) const {
    return columns_[column].piece->features.frame.value();
  }

  std::pair<size_t, size_t> RecordingsOf(const Place& place) const {
    return std::minmax(columns_[place.query].recording, columns_[place.other].recording);
  }

  std::vector<float> CrossEntropies(size_t query) const {
    const FrameValues shares = FrameShares(FrameOf(query));
    const FrameValues logs = FrameLogShares(FrameOf(query));
    const float own = std::inner_product(shares.begin(), shares.end(), logs.begin(), 0.0F);
    std::vector<float> row(width_);
    MultiplyRow(shares, logs_.data(), width_, row.data());
    for (float& value : row) value = own - value;
    return row;
  }

  void Count(uint32_t query, const std::vector<float>& sums, size_t length) {
    Tail& tail = tails_[length];
    const size_t frames = kLengths[length];
    for (uint32_t other = frames - 1; other < columns_.size(); ++other) {
      const size_t recording = columns_[other].recording;
      if (recording == columns_[query].recording ||
          recording != columns_[other + 1 - frames].recording)
        continue;
      ++tail.comparisons;
      const float distortion = sums[other] / static_cast<float>(frames);
      if (distortion < tail.bound) tail.places.push_back({distortion, query, other});
    }
    if (tail.places.size() > 2 * kKept) tail.Trim();
  }

  void FindSharing(const Tail& tail) {
    for (const Place& place :
         std::span(tail.places).first(std::min(kCheckedForSharing, tail.places.size()))) {
      if (sharing_.contains(RecordingsOf(place))) continue;
      const auto [recording, last] = columns_[place.query];
      const SignRun query(
          PiecesBetween(music_[recording].pieces, last->number - 9, last->number + 1));
      const SignRun other(music_[columns_[place.other].recording].pieces);
      const std::optional<Fit> fit =
          Verifier(query, kNormalRates)
              .Verify({.shift = columns_[place.other].piece->number - last->number}, other);
      if (fit && Score(query, other, fit->alignment, fit->ticks) >= kSignsOfSharedAudio)
        sharing_.insert(RecordingsOf(place));
    }
  }

  void Print(size_t length) {
    Tail& tail = tails_[length];
    std::erase_if(tail.places,
                  [&](const Place& one) { return sharing_.contains(RecordingsOf(one)); });
    fmt::print("{} frames: {:.2e} comparisons\n", kLengths[length], tail.comparisons);
    for (size_t rank = 1; rank <= tail.places.size(); rank *= 10) {
      const double distortion = tail.places[rank - 1].distortion;
      fmt::print("  {:.1e} reach {:.4f}, where {:.1e} are assumed\n",
                 static_cast<double>(rank) / tail.comparisons, Similarity(distortion),
                 std::pow(10, LogTailOfFrames(distortion, static_cast<int>(kLengths[length]))));
    }
  }

  const std::vector<Recording>& music_;
  std::vector<Column> columns_;
  size_t width_ = 0;
  std::vector<float> logs_;  // [value][column]
  std::array<Tail, kLengths.size()> tails_;
  std::set<std::pair<size_t, size_t>> sharing_;
};

void Run(const std::vector<std::string>& folders) { Comparison(LoadMusic(folders)).Run(); }

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 1, "false_frames FOLDER...", barkprint::Run);
}
