#include "core/compare/sign_run.h"

#include <algorithm>
#include <cmath>

namespace barkprint::inline compare {

const Features* FeaturesAt(const Piece& piece, int semitones) {
  if (semitones == 0) return &piece.features;
  for (const PitchVariant& variant : piece.variants) {
    if (variant.semitones == semitones) return &variant.features;
  }
  return nullptr;
}

SignRun::SignRun(PieceSpan pieces, int semitones) {
  if (pieces.empty()) return;
  first_ = pieces.front().first_tick();
  for (auto* words : {&bits_, &high_, &low_}) words->resize(pieces.back().end_tick() - first_);
  for (const Piece& piece : pieces) {
    const Features* features = FeaturesAt(piece, semitones);
    if (features == nullptr || !features->signs) continue;
    has_signs_ = true;
    const size_t at = piece.first_tick() - first_;
    const uint32_t live = features->signs->live;
    std::copy_n(features->signs->bits.data(), piece.ticks, &bits_[at]);
    if (const auto& strengths = features->strengths) {
      for (int i = 0; i < piece.ticks; ++i) high_[at + i] = strengths->high[i] & live;
      for (int i = 0; i < piece.ticks; ++i) low_[at + i] = strengths->low[i] & live;
    } else {
      std::fill_n(&high_[at], piece.ticks, live);
      std::fill_n(&low_[at], piece.ticks, live);
    }
  }
}

SignRun SignRun::Read(const FingerprintSource& source, TrackKey track, const TickRange& ticks) {
  return SignRun(source.ReadOver(track, ticks, PieceParts::kFeatures));
}

TickRange Overlap(const TickRange& query, const TickRange& recording, const Alignment& alignment) {
  const auto query_tick = [&](int64_t tick) {
    return static_cast<int64_t>(std::ceil(alignment.QueryTick(static_cast<double>(tick) - 0.5)));
  };
  return query.Within({query_tick(recording.first), query_tick(recording.end)});
}

TickRange InRecording(const TickRange& query, const Alignment& alignment, int64_t margin) {
  return {std::llround(alignment.RecordingTick(static_cast<double>(query.first))) - margin,
          std::llround(alignment.RecordingTick(static_cast<double>(query.end))) + margin};
}

AlignedSigns::AlignedSigns(const SignRun& recording, const Alignment& alignment,
                           const TickRange& ticks)
    : range(Overlap(ticks, recording.range(), alignment)), bits(range.size()), live(range.size()) {
  if (range.size() == 0) return;
  const TickRange held = recording.range();
  const SignWords from = recording.From(held.first);
  // In fixed point, with 32 bits of fraction.
  const double start = alignment.RecordingTick(static_cast<double>(range.first)) + 0.5 -
                       static_cast<double>(held.first);
  auto position = static_cast<int64_t>(std::max(0.0, start) * 0x1p32);
  const auto step = static_cast<int64_t>(alignment.rate * 0x1p32);
  const int64_t last = held.size() - 1;
  for (size_t i = 0; i < bits.size(); ++i, position += step) {
    const int64_t index = std::min(position >> 32, last);
    bits[i] = from.bits[index];
    live[i] = from.high[index] | from.low[index];
  }
}

SignSums Compare(const SignRun& query, const SignRun& recording, const Alignment& alignment,
                 const TickRange& ticks) {
  const AlignedSigns aligned(recording, alignment, ticks.Within(query.range()));
  if (aligned.bits.empty()) return {};
  return CompareSigns(query.From(aligned.range.first), aligned.bits.data(), aligned.live.data(),
                      aligned.bits.size());
}

double PlainScore(const SignSums& sums) {
  return static_cast<double>(sums.agreement) /
         std::sqrt(std::max(1.0, static_cast<double>(sums.squared_weight)));
}

double AgreementShare(const SignSums& sums) {
  return static_cast<double>(sums.agreement) / std::max(1.0, static_cast<double>(sums.weight));
}

}  // namespace barkprint::inline compare
