#include "core/follow/follower.h"

#include <algorithm>
#include <cmath>

#include "core/compare/refine.h"
#include "core/follow/step_meter.h"

namespace barkprint::inline follow {
namespace {

// The channel between the two sides is estimated from at least so much, where there is that much.
constexpr int64_t kContextTicks = 8 * kTicksPerSecond;

constexpr double kScoreToSteerBy = 9;
constexpr double kTicksOfDrift = 1.25;  // Less may be the error of the measurement.
constexpr double kShortestBaseline = 6 * kTicksPerSecond;

TickRange ContextOf(const TickRange& ticks, const TickRange& bounds) {
  const int64_t size = std::max(ticks.size(), kContextTicks);
  const int64_t first =
      std::max(bounds.first, std::min(ticks.first - (size - ticks.size()) / 2, bounds.end - size));
  return bounds.Within({first, first + size});
}

}  // namespace

QueryReader::QueryReader(PieceSpan pieces)
    : bounds(pieces.empty() ? TickRange()
                            : TickRange{pieces.front().first_tick(), pieces.back().end_tick()}),
      read([pieces](const TickRange& ticks) { return PiecesOver(pieces, ticks); }) {}

QueryReader::QueryReader(const FingerprintSource& source, TrackKey key, const TickRange& ticks)
    : bounds(ticks), read([&source, key, held = Fingerprint()](const TickRange& wanted) mutable {
        held = source.ReadOver(key, wanted);
        return PieceSpan(held);
      }) {}

Fingerprint FollowedRecording::ReadUnder(const TickRange& heard, const Alignment& line) const {
  Fingerprint pieces = source->ReadOver(track, InRecording(heard, line, kRefineMargin));
  for (Piece& piece : pieces) DropQueryParts(piece);  // Kept air has more than a catalog.
  return pieces;
}

TickRange StepsOver(const TickRange& ticks) {
  return {ticks.first & -kStepTicks, (ticks.end + kStepTicks - 1) & -kStepTicks};
}

Follower::Follower(const FollowedRecording& recording, const Alignment& anchor)
    : recording_(recording),
      is_spot_(recording.source->IsSpot(recording.track)),
      anchor_(anchor),
      lines_({anchor}) {}

std::vector<Step> Follower::Measure(const QueryReader& query, const TickRange& ticks) {
  const TickRange context = ContextOf(ticks, query.bounds.Within(Reach()));
  const PieceSpan heard = query.read(context);
  const Fingerprint recorded = recording_.ReadUnder(context, AlignmentAt(context.center()));
  return MeasureSteps({.query = heard,
                       .recording = recorded,
                       .line = Steer(heard, recorded, context),
                       .context = context,
                       .semitones = recording_.semitones,
                       .is_spot = is_spot_},
                      ticks);
}

// Over a few seconds only the position can be measured. The rate comes from the long baseline.
Alignment Follower::Steer(PieceSpan query, PieceSpan recording, const TickRange& ticks) {
  const Alignment line = AlignmentAt(ticks.center());
  const bool later = ticks.center() > lines_.back().query_tick + kTicksPerSecond;
  if (!later && ticks.center() > lines_.front().query_tick - kTicksPerSecond) return line;
  const Fit fit = Refine(SignRun(query, recording_.semitones), SignRun(recording), line, ticks,
                         {line.rate, line.rate});
  if (PlainScore(fit.sums) < kScoreToSteerBy) return line;
  Alignment steered = fit.alignment;
  const Alignment straight = anchor_.At(steered.query_tick);
  const double baseline = steered.query_tick - anchor_.query_tick;
  if (anchor_.rate == 1 &&
      std::abs(steered.recording_tick - straight.recording_tick) <= kTicksOfDrift) {
    steered = straight;
  } else if (std::abs(baseline) >= kShortestBaseline) {
    steered.rate = (steered.recording_tick - anchor_.recording_tick) / baseline;
  }
  lines_.insert(std::ranges::upper_bound(lines_, steered.query_tick, {}, &Alignment::query_tick),
                steered);
  return steered;
}

Alignment Follower::AlignmentAt(double tick) const {
  const auto after = std::ranges::lower_bound(lines_, tick, {}, &Alignment::query_tick);
  return (after == lines_.end() ? lines_.back() : *after).At(tick);
}

TickRange Follower::Reach() const {
  return {Overlap(kAllTicks, recording_.ticks, lines_.front()).first,
          Overlap(kAllTicks, recording_.ticks, lines_.back()).end};
}

}  // namespace barkprint::inline follow
