#include "core/search/same_recording.h"

#include <algorithm>
#include <array>
#include <set>

#include "core/compare/sign_run.h"
#include "core/search/window_search.h"

namespace barkprint::inline search {
namespace {

// Of silence before and after, that two tracks of a recording may differ by.
constexpr int64_t kMostPadding = 15 * kSecond;
// Below a recording's usual level: what pauses and fades may differ in, and what is plainly heard.
constexpr float kPauseDb = 40;
constexpr float kFaintDb = 25;
constexpr float kPlainDb = 12;
constexpr int64_t kAnchorTicks = 6 * kSecond;
constexpr size_t kMostAnchors = 4;
constexpr double kAsGoodAnAnchor = 0.8;
// A transfer from tape runs a little fast or slow, so the two may part by a tick in each block.
constexpr int64_t kDriftTicks = 4 * kSecond;
constexpr int64_t kSmearTicks = 4;  // By which a filter or a codec moves the edge of a sound.
constexpr int64_t kJudgedTicks = kSecond / 2;
constexpr int64_t kLeastJudgedWeight = 3 * 8 * kJudgedTicks;  // Of 8 live bands.
constexpr double kLeastUsualAgreement = 0.4;
// Of the agreement around it, below which a stretch has been changed, as by a word that is muted.
constexpr double kShareOfUnchanged = 0.55;
constexpr ptrdiff_t kStretchesAround = 12;  // On either side.

// One of the two that are compared.
class Side {
 public:
  explicit Side(PieceSpan pieces) : pieces_(pieces), signs_(pieces) {
    std::vector<float> levels;
    for (const Piece& piece : pieces) levels.push_back(piece.level_db);
    std::ranges::sort(levels);
    usual_db_ = levels[levels.size() * 3 / 4];
  }

  const SignRun& signs() const { return signs_; }

  // From the first to the last second that is no more than so far below the usual level.
  TickRange Within(float decibels) const {
    TickRange ticks{INT64_MAX, 0};
    for (const Piece& piece : pieces_) {
      if (piece.level_db >= usual_db_ - decibels)
        ticks = {std::min(ticks.first, piece.first_tick()), piece.end_tick()};
    }
    return ticks;
  }

  // How far below the usual level the quietest and the loudest of these seconds are.
  std::pair<float, float> DepthsOver(const TickRange& ticks) const {
    const PieceSpan some = PiecesOver(pieces_, ticks);
    if (some.empty()) return {INFINITY, INFINITY};
    const auto [low, high] = std::ranges::minmax_element(some, {}, &Piece::level_db);
    return {usual_db_ - low->level_db, usual_db_ - high->level_db};
  }

 private:
  PieceSpan pieces_;
  SignRun signs_;
  float usual_db_;
};

SignSums SumsAt(const Side& one, const Side& other, int64_t shift, const TickRange& ticks) {
  return Compare(one.signs(), other.signs(), {0, static_cast<double>(shift)}, ticks);
}

// Music repeats itself, so the shifts that fit alike are tried by how well they line the starts up.
std::vector<int64_t> Anchors(const Side& one, const Side& other, const TickRange& ticks) {
  std::vector<int64_t> agreements;
  for (int64_t shift = -kMostPadding; shift <= kMostPadding; ++shift)
    agreements.push_back(SumsAt(one, other, shift, ticks).agreement);
  const auto least =
      static_cast<int64_t>(kAsGoodAnAnchor * static_cast<double>(std::ranges::max(agreements)));
  std::vector<int64_t> shifts;
  for (int64_t i = 1; i + 1 < std::ssize(agreements); ++i) {
    if (agreements[i] >= least && agreements[i] > agreements[i - 1] &&
        agreements[i] >= agreements[i + 1])
      shifts.push_back(i - kMostPadding);
  }
  const int64_t starts = other.Within(kFaintDb).first - one.Within(kFaintDb).first;
  std::ranges::stable_sort(shifts, {}, [&](int64_t shift) { return std::abs(shift - starts); });
  shifts.resize(std::min(shifts.size(), kMostAnchors));
  return shifts;
}

// Whether a second that these ticks of one side touch is heard, where the other has next to
// nothing.
bool LacksSound(const Side& one, const TickRange& ticks, const Side& other, int64_t shift) {
  const int64_t first = SecondOf(ticks.first) * kSecond;
  const float depth = one.DepthsOver({first, first + 1}).first;
  return depth < kFaintDb &&
         other.DepthsOver({first + shift - kSmearTicks, first + shift + kSecond + kSmearTicks})
                 .second > depth + kFaintDb;
}

// The signs' agreement in overlapping stretches. Nothing if one side lacks a sound of the other.
std::vector<double> Agreements(const Side& one, const Side& other, int64_t shift, int64_t anchor) {
  const TickRange all{std::min<int64_t>(0, -shift),
                      std::max(one.signs().range().end, other.signs().range().end - shift)};
  const TickRange heard = one.Within(kFaintDb);
  const TickRange others_heard = other.Within(kFaintDb);
  std::vector<double> shares;
  for (int64_t first = all.first; first < all.end; first += kJudgedTicks / 2) {
    if (first > anchor && (first - all.first) % kDriftTicks == 0) {
      const TickRange block{first - kDriftTicks / 2, first + kDriftTicks};
      shift = std::ranges::max(std::array{shift, shift - 1, shift + 1}, {}, [&](int64_t tried) {
        return SumsAt(one, other, tried, block).agreement;
      });
    }
    const TickRange ticks{first, first + kJudgedTicks};
    const TickRange others{ticks.first + shift, ticks.end + shift};
    if (LacksSound(one, ticks, other, shift) || LacksSound(other, others, one, -shift)) return {};
    const SignSums sums = SumsAt(one, other, shift, ticks);
    if (sums.weight >= kLeastJudgedWeight && ticks.Within(heard).size() == kJudgedTicks &&
        others.Within(others_heard).size() == kJudgedTicks &&
        std::max(one.DepthsOver(ticks).first, other.DepthsOver(others).first) < kPauseDb)
      shares.push_back(AgreementShare(sums));
  }
  return shares;
}

double MedianOf(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

bool AgreeThroughout(const std::vector<double>& shares) {
  if (shares.empty() || MedianOf(shares) < kLeastUsualAgreement) return false;
  for (auto share = shares.begin(); share != shares.end(); ++share) {
    const double around = MedianOf({share - std::min(kStretchesAround, share - shares.begin()),
                                    share + std::min(kStretchesAround + 1, shares.end() - share)});
    if (*share < kShareOfUnchanged * std::max(around, kLeastUsualAgreement)) return false;
  }
  return true;
}

}  // namespace

std::optional<int64_t> ShiftOfOneRecording(PieceSpan one, PieceSpan other) {
  if (one.empty() || other.empty()) return std::nullopt;
  const auto order = [](PieceSpan pieces) {
    const Piece& middle = pieces[pieces.size() / 2];
    return std::pair(pieces.back().end_tick(), middle.features.signs.value_or(Signs()).bits);
  };
  const bool swapped = order(other) < order(one);
  const Side shorter(swapped ? other : one);
  const Side longer(swapped ? one : other);
  const int64_t start = shorter.Within(kPlainDb).first;
  for (const int64_t shift : Anchors(shorter, longer, {start, start + kAnchorTicks})) {
    if (AgreeThroughout(Agreements(shorter, longer, shift, start))) return swapped ? -shift : shift;
  }
  return std::nullopt;
}

// Versions of a spot differ at its end, so the last sound is searched too.
std::vector<TrackKey> FindSameRecordings(const WholeIndex& index, TrackKey own, PieceSpan pieces) {
  constexpr int64_t kProbeSeconds = 8;
  if (pieces.empty()) return {};
  const int64_t ticks = pieces.back().end_tick();
  WindowRequest request{.options = {.effort = Effort::kFast,
                                    .own_speed_only = true,
                                    .among = {.shortest = {ticks - 2 * kMostPadding, 0},
                                              .longest = ticks + 2 * kMostPadding,
                                              .except = {own}}},
                        .depth = Depth::kNoSecondPass};  // Another master is as clean as this one.
  std::set<TrackKey>& tried = request.options.among.except;
  const TickRange plain = Side(pieces).Within(kPlainDb);
  std::vector<TrackKey> same;
  for (const int64_t end :
       std::set{plain.end, std::min(plain.end, std::max(plain.first + plain.size() / 3,
                                                        plain.first + kProbeSeconds * kSecond))}) {
    request.window = PiecesOver(pieces, {end - kProbeSeconds * kSecond, end});
    SearchStats stats;
    for (const Hit& hit : SearchWindow(index, request, stats)) {
      if (hit.verdict.risk <= kNormalRisk && tried.insert(hit.track).second &&
          ShiftOfOneRecording(pieces,
                              index.source().ReadOver(hit.track, {0, index.TicksOf(hit.track)},
                                                      PieceParts::kFeatures)))
        same.push_back(hit.track);
    }
  }
  return same;
}

}  // namespace barkprint::inline search
