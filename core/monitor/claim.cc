#include "core/monitor/claim.h"

#include <algorithm>

#include "core/compare/rerank.h"

namespace barkprint::inline monitor {
namespace {

// Loud sound this near to a frame still shows in its slow scales.
constexpr int64_t kFrameReachSeconds = 2;

QueryReader AirFrom(PieceSpan air, int64_t earliest_tick) {
  QueryReader reader(air);
  reader.bounds.first = std::max(reader.bounds.first, earliest_tick);
  return reader;
}

Fit Within(Fit fit, const TickRange& ticks) {
  fit.ticks = fit.ticks.Within(ticks);
  return fit;
}

}  // namespace

Claim::Claim(const WholeIndex& index, const Hit& hit, PieceSpan air, int64_t earliest_tick)
    : trace_({&index.source(), hit.track, {0, index.TicksOf(hit.track)}, hit.semitones},
             Within(hit.fit, AirFrom(air, earliest_tick).bounds), AirFrom(air, earliest_tick)),
      risk_(hit.verdict.risk) {
  trace_.Rewind(AirFrom(air, earliest_tick));
  Follow(air);
  // A short recording has no frames to take a sample at.
  if (!sample_ && hit.semitones == 0)
    close_up_ = TakeCloseUp(air, index.source(), hit.track, hit.fit.alignment, hit.fit.ticks);
}

void Claim::Follow(PieceSpan air) {
  if (!trace_.open()) return;
  trace_.Follow(QueryReader(air));
  TakeSample(air);
}

void Claim::TakeSample(PieceSpan air) {
  const FingerprintSource& source = *trace_.recording().source;
  const TickRange claimed = trace_.ticks();
  std::optional<TickRange> sampled;
  const int64_t first = std::max(sampled_to_, SecondOf(claimed.first) + kFrameSeconds - 1);
  for (const Piece& piece : PiecesBetween(air, first, SecondOf(claimed.end) + 1)) {
    const int64_t first_second = piece.number + 1 - kFrameSeconds;
    const TickRange around{(first_second - kFrameReachSeconds) * kTicksPerSecond,
                           piece.end_tick() + kFrameReachSeconds * kTicksPerSecond};
    const int64_t agreement = trace_.SumsOver(around).agreement;
    const Features* features = FeaturesAt(piece, semitones());
    if (features == nullptr || !features->frame || agreement <= sample_agreement_) continue;
    const Alignment line = trace_.AlignmentAt(static_cast<double>(piece.first_tick()));
    const Fingerprint recording =
        source.ReadOver(track(), InRecording(around, line, 0), PieceParts::kFeatures);
    if (const Frame* other = NearestFrame(recording, line, piece.number)) {
      sample_ = {first_second, *features->frame, *other};
      sample_agreement_ = agreement;
      sampled = around.Within(claimed).Within(QueryReader(air).bounds);
    }
  }
  if (sampled && semitones() == 0)
    close_up_ = TakeCloseUp(air, source, track(), trace_.AlignmentAt(sampled->center()), *sampled);
  sampled_to_ = SecondOf(claimed.end) - kFrameReachSeconds;
}

}  // namespace barkprint::inline monitor
