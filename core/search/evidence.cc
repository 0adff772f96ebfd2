#include "core/search/evidence.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/compare/carrier_cells.h"
#include "core/compare/score.h"

namespace barkprint::inline search {
namespace {

constexpr int64_t kMostPoints = 600;
constexpr int64_t kLeastTicksPerPoint = kTicksPerSecond / 2;

constexpr int64_t kSampledTicks = int64_t{10} * kTicksPerSecond;
constexpr int64_t kReachTicks = kTicksPerSecond;

constexpr float kCoherenceOfFollowing = 0.4F;
constexpr float kExcessOfCoveredDb = 2;

// One cell is too few samples to show, so two make a quarter.
std::vector<ShownCell> ShownCells(const CarrierOverlay& overlay, int64_t first_tick) {
  const CarrierMatch match = MatchCarriers(overlay);
  if (match.evidence < kTellingCarrierEvidence) return {};
  std::map<std::pair<int, int>, std::vector<Cell>> quarters;
  for (const Cell& cell : CompareCells(overlay, match))
    quarters[{(cell.tick - first_tick) / (2 * kCellTicks), cell.channel}].push_back(cell);
  std::vector<ShownCell> shown;
  for (const auto& [place, cells] : quarters) {
    ShownCell& one = shown.emplace_back(ShownCell{place.first, place.second});
    if (std::midpoint(cells.front().coherence, cells.back().coherence) >= kCoherenceOfFollowing)
      continue;
    one.state = std::max(cells.front().excess_db, cells.back().excess_db) >= kExcessOfCoveredDb
                    ? ShownCell::State::kCovered
                    : ShownCell::State::kAbsent;
  }
  return shown;
}

std::optional<FramePair> BestFrames(PieceSpan query, PieceSpan recording, const Match& match,
                                    const Alignment& alignment,
                                    const std::function<int64_t(TickRange)>& agreement) {
  std::optional<FramePair> best;
  int64_t most = INT64_MIN;
  for (const Piece& piece : query) {
    const Features* features = FeaturesAt(piece, match.semitones);
    const Frame* other = NearestFrame(recording, alignment, piece.number);
    if (features == nullptr || !features->frame || other == nullptr) continue;
    const int64_t first_second = piece.number + 1 - kFrameSeconds;
    const int64_t here = agreement({first_second * kTicksPerSecond, piece.end_tick()});
    if (here <= most) continue;
    most = here;
    best = {first_second, *features->frame, *other};
  }
  return best;
}

// The best of the candidate's starts.
Fit BestStart(const SignRun& query, const SignRun& recording, const Candidate& candidate) {
  Fit best;
  for (int64_t shift = -kReachTicks; shift <= kReachTicks; ++shift) {
    Alignment alignment = candidate.alignment();
    alignment.recording_tick += static_cast<double>(shift);
    const TickRange ticks = Overlap(query.range(), recording.range(), alignment);
    const SignSums sums = Compare(query, recording, alignment, ticks);
    if (PlainScore(sums) > PlainScore(best.sums)) best = {alignment, ticks, sums};
  }
  return best;
}

}  // namespace

CloseUp TakeCloseUp(PieceSpan query, const FingerprintSource& source, TrackKey track,
                    const Alignment& alignment, const TickRange& ticks) {
  const int64_t first = std::max(ticks.first, (ticks.first + ticks.end - kSampledTicks) / 2);
  const TickRange shown = ticks.Within({first, first + kSampledTicks});
  const Fingerprint recording = source.ReadOver(track, InRecording(shown, alignment, kReachTicks),
                                                PieceParts::kPeaksAndCarriers);
  return {shown,
          QueryPeaks(PiecesOver(query, shown)).Match(PeakRun(recording), alignment, shown).sought,
          ShownCells({query, recording, alignment, shown}, shown.first)};
}

MatchEvidence GatherEvidence(const WholeIndex& index, PieceSpan query, const Match& match) {
  const Alignment alignment{0, match.offset_seconds * kTicksPerSecond, match.rate};
  const SignRun query_signs(query, match.semitones);
  const TickRange ticks = Overlap(query_signs.range(), {0, index.TicksOf(match.track)}, alignment);
  const TickRange needed = InRecording(ticks, alignment, kTicksPerSecond);
  const Fingerprint recording =
      index.source().Read(match.track, SecondOf(needed.first), SecondOf(needed.end) + 1);
  const SignRun recording_signs(recording);
  const auto compare = [&](const TickRange& part) {
    return Compare(query_signs, recording_signs, alignment, part.Within(ticks));
  };

  const int64_t step = (1 + ticks.size() / kLeastTicksPerPoint / kMostPoints) * kLeastTicksPerPoint;
  MatchEvidence evidence{.first_tick = ticks.first, .ticks_per_point = step};
  if (query_signs.has_signs() && recording_signs.has_signs()) {
    for (int64_t first = ticks.first; first + step / 2 <= ticks.end; first += step)
      evidence.agreement.push_back(AgreementShare(compare({first, first + step})));
  }
  evidence.frames =
      BestFrames(PiecesBetween(query, SecondOf(ticks.first), SecondOf(ticks.end) + 1), recording,
                 match, alignment, [&](const TickRange& part) { return compare(part).agreement; });
  TickRange sampled = ticks;
  if (evidence.frames && ticks.size() > kSampledTicks) {
    const int64_t middle = (evidence.frames->first_second + kFrameSeconds / 2) * kTicksPerSecond;
    sampled.first = std::clamp(middle - kSampledTicks / 2, ticks.first, ticks.end - kSampledTicks);
    sampled.end = sampled.first + kSampledTicks;
  }
  if (match.semitones == 0)
    evidence.close_up = TakeCloseUp(query, index.source(), match.track, alignment, sampled);
  return evidence;
}

std::optional<double> NeededScore(const Match& match, double allowed_risk) {
  if (!match.score) return std::nullopt;
  const double allowed_tail = allowed_risk - (match.risk - LogTail(*match.score));
  double low = 0;
  double high = 64;
  while (high - low > 1e-4) {
    const double middle = (low + high) / 2;
    (LogTail(middle) > allowed_tail ? low : high) = middle;
  }
  return high;
}

std::optional<Match> NearestPlace(const WholeIndex& index, PieceSpan query,
                                  const SearchOptions& options) {
  if (query.empty()) return std::nullopt;
  const int64_t middle = query[query.size() / 2].number;
  const WindowRequest request{
      .window = PiecesBetween(query, middle - kWindowSeconds / 2, middle + kWindowSeconds / 2),
      .options = options};
  const SignRun signs(request.window);
  const SearchSpace space = SpaceOf(index.total_ticks(), request);
  std::optional<Match> nearest;
  for (const Hit& hit : NearestCandidates(index, request)) {
    const Candidate candidate{hit.track, std::llround(hit.fit.alignment.recording_tick / kSecond)};
    const SignRun recording =
        SignRun::Read(index.source(), candidate.track,
                      InRecording(signs.range(), candidate.alignment(), kReachTicks));
    const Fit fit = BestStart(signs, recording, candidate);
    if (fit.sums.weight == 0) continue;
    const double score = Score(signs, recording, fit.alignment, fit.ticks);
    if (nearest && nearest->score >= score) continue;
    nearest = {.track = candidate.track,
               .offset_seconds = fit.alignment.RecordingTick(0) / kTicksPerSecond,
               .score = score,
               .risk = space.Risk(score, 1, fit.ticks.size())};
  }
  return nearest;
}

}  // namespace barkprint::inline search
