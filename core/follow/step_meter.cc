#include "core/follow/step_meter.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/compare/carrier_cells.h"
#include "core/compare/sign_run.h"
#include "core/fingerprint/silence.h"
#include "core/follow/interference.h"
#include "core/follow/peak_levels.h"

namespace barkprint::inline follow {
namespace {

constexpr std::array<uint32_t, 3> kBandGroups = {0x0003F, 0x01FC0, 0x7E000};

// The edges of the classes that step.h names.
constexpr std::array<float, 3> kLoudnessEdgesDb = {-12, -4, 4};
constexpr std::array<float, 5> kExcessEdgesDb = {-6, -2, 1.5F, 5, 11};
constexpr std::array<float, 3> kRangeEdges = {3, 9, 18};  // Channels.
constexpr float kQuietCellDb = 6;
constexpr float kCoherenceOfChannel = 0.15F;  // Its mean, if it follows anywhere.
constexpr float kLostCoherence = 0.25F;
constexpr float kExactCoherence = 0.75F;

// With less, the filter between the two sides is not known well enough to compare cells.
constexpr double kLeastEvidenceForCells = 10;
constexpr double kClearDrift = 100e-6;
constexpr double kOtherSpeed = 0.003;

float Compressed(double evidence) { return static_cast<float>(std::log1p(evidence / 8) / 2); }

size_t ClassOf(float value, std::span<const float> edges) {
  return std::ranges::upper_bound(edges, value) - edges.begin();
}

// Signs of two normal variables with the correlation r agree by 2 asin(r) / pi, and weighted by
// their sizes by r. This puts a query without strengths on the scale of one with them.
float Likeness(const SignSums& sums, bool has_strengths) {
  const double share = AgreementShare(sums);
  return static_cast<float>(has_strengths ? share : std::sin(std::numbers::pi / 2 * share));
}

float MeanLevel(PieceSpan pieces) {
  float sum = 0;
  for (const Piece& piece : pieces) sum += std::max(piece.level_db, kSilenceDb);
  return sum / static_cast<float>(std::max<size_t>(pieces.size(), 1));
}

// One side's seconds, each described when it is first asked for.
class Side {
 public:
  explicit Side(PieceSpan pieces) : pieces_(pieces), mean_level_(MeanLevel(pieces)) {}

  const SideFeatures& At(int64_t tick) {
    if (SecondOf(tick) == second_) return features_;
    second_ = SecondOf(tick);
    features_ = {};
    for (const Piece& piece : PiecesBetween(pieces_, second_, second_ + 1)) {
      features_.level = std::clamp((piece.level_db - mean_level_) / 10, -3.0F, 3.0F);
      features_.silent = static_cast<float>(piece.level_db < kSilenceDb);
      features_.texture = TextureOf(piece);
    }
    // A frame belongs to the piece that it ends with.
    const PieceSpan around = PiecesBetween(pieces_, second_, second_ + kFrameSeconds - 1);
    if (around.empty() || !around.back().features.frame) return features_;
    const Interference interference(around.last(1));
    features_.has_frame = 1;
    features_.syllables = static_cast<float>(5 * (interference.syllabic_share - 0.4));
    features_.noise = static_cast<float>(interference.noise_bands) / kBands;
    return features_;
  }

 private:
  PieceSpan pieces_;
  float mean_level_;
  int64_t second_ = INT64_MIN;
  SideFeatures features_;
};

class Meter {
 public:
  Meter(const Comparison& comparison, const TickRange& ticks)
      : sides_(comparison), ticks_(ticks), steps_(ticks.size() / kStepTicks) {}

  std::vector<Step> Measure() {
    MeasureSides();
    MeasureSigns();
    if (sides_.semitones == 0) {
      MeasurePeaks();
      MeasureCells();
    }
    return std::move(steps_);
  }

 private:
  StepFeatures* FeaturesAtTick(int64_t tick) {
    const bool within = tick >= ticks_.first && tick < ticks_.end;
    return within ? &steps_[(tick - ticks_.first) / kStepTicks].features : nullptr;
  }

  void MeasureSides() {
    Side query(sides_.query);
    Side recording(sides_.recording);
    for (int64_t tick = ticks_.first; Step & step : steps_) {
      StepFeatures& features = step.features;
      features.query = query.At(tick);
      features.recording = recording.At(
          std::llround(sides_.line.RecordingTick(TickRange{tick, tick + kStepTicks}.center())));
      features.is_spot = static_cast<float>(sides_.is_spot);
      features.other_speed = static_cast<float>(std::abs(sides_.line.rate - 1) > kOtherSpeed);
      const PieceSpan heard = PiecesOver(sides_.query, {tick, tick + 1});
      for (const Piece& piece : heard) {
        step.heard = true;
        features.signs.has_strengths = static_cast<float>(piece.features.strengths.has_value());
        if (piece.sound && piece.sound != Sound::kSilence)
          features.sound.at(static_cast<int>(*piece.sound) - static_cast<int>(Sound::kMusic)) = 1;
      }
      tick += kStepTicks;
    }
  }

  void MeasureSigns() {
    const SignRun query(sides_.query, sides_.semitones);
    const AlignedSigns recording(SignRun(sides_.recording), sides_.line,
                                 ticks_.Within(query.range()));
    for (int64_t first = ticks_.first; Step & step : steps_) {
      SignFeatures& features = step.features.signs;
      const TickRange ticks = recording.range.Within({first, first + kStepTicks});
      std::array<SignSums, kBandGroups.size()> by_bands{};
      SignSums all;
      for (int64_t tick = ticks.first; tick < ticks.end; ++tick) {
        const size_t at = tick - recording.range.first;
        SignSums of_tick;
        for (size_t group = 0; group < kBandGroups.size(); ++group) {
          const uint32_t live = recording.live[at] & kBandGroups[group];
          const SignSums sums = CompareSigns(query.From(tick), &recording.bits[at], &live, 1);
          by_bands[group] += sums;
          of_tick += sums;
        }
        all += of_tick;
        step.signs[tick - first] = {static_cast<int8_t>(of_tick.agreement),
                                    static_cast<uint8_t>(of_tick.weight),
                                    static_cast<uint8_t>(of_tick.squared_weight)};
        features.recording_live +=
            static_cast<float>(std::popcount(recording.live[at])) / (kStepTicks * kBands);
      }
      const bool has_strengths = features.has_strengths > 0;
      features.agreement = Likeness(all, has_strengths);
      for (size_t group = 0; group < kBandGroups.size(); ++group)
        features.by_bands[group] = Likeness(by_bands[group], has_strengths);
      features.compared =
          static_cast<float>(all.weight) / (kStepTicks * kBands * (has_strengths ? 2 : 3));
      first += kStepTicks;
    }
  }

  void MeasurePeaks() {
    const QueryPeaks query(sides_.query);
    const PeakMatch match = query.Match(PeakRun(sides_.recording), sides_.line, sides_.context);
    if (match.sought.empty()) return;
    for (Step& step : steps_)
      step.features.peaks = {.compared = 1, .evidence = Compressed(match.evidence)};
    const PeakLevels levels(match, query.run());
    for (const SoughtPeak& sought : match.sought) {
      StepFeatures* features = FeaturesAtTick(sought.peak.tick);
      if (features == nullptr) continue;
      PeakFeatures& peaks = features->peaks;
      Share& share = peaks.by_loudness[ClassOf(levels.Loudness(sought), kLoudnessEdgesDb)];
      share.sought += 0.5F;
      peaks.gain += std::min(PeakGain(sought, 0.3F), 3.0F) / 4;
      if (!sought.found()) continue;
      share.found += 0.5F;
      peaks.among_best += sought.heard.rank < kCatalogPeaksPerSecond ? 0.25F : 0;
      peaks.strays += std::min(std::abs(levels.Stray(sought)), 10.0F) / 8;
    }
  }

  void MeasureCells() {
    const CarrierOverlay overlay(sides_.query, sides_.recording, sides_.line, sides_.context);
    if (overlay.empty()) return;
    const CarrierMatch match = MatchCarriers(overlay);
    for (Step& step : steps_) {
      step.features.cells = {
          .compared = 1,
          .evidence = Compressed(match.evidence),
          .echo = static_cast<float>(match.echo / (match.evidence + 20) * 3),
          .drift = static_cast<float>(std::min(1.0, std::abs(match.drift) / kClearDrift))};
    }
    if (match.evidence < kLeastEvidenceForCells) return;
    const std::vector<Cell> all = CompareCells(overlay, match);
    std::array<float, kCarrierChannels> leads{};
    float usual_db = 0;
    for (const Cell& cell : all) {
      leads[cell.channel] += cell.coherence - kCoherenceOfChannel;
      usual_db += cell.louder_db / static_cast<float>(all.size());
    }
    for (const Cell& cell : all) {
      StepFeatures* features = FeaturesAtTick(cell.tick);
      if (features == nullptr) continue;
      CellFeatures& cells = features->cells;
      const size_t row =
          leads[cell.channel] < 0 ? 2 : static_cast<size_t>(cell.depth_db >= kQuietCellDb);
      const size_t excess = ClassOf(cell.excess_db, kExcessEdgesDb);
      cells.by_excess[row][excess].sought += 0.25F;
      cells.by_excess[row][excess].found += 0.25F * cell.coherence;
      const size_t range = ClassOf(static_cast<float>(cell.channel), kRangeEdges);
      cells.by_range[range].sought += 0.25F;
      cells.by_range[range].found += 0.25F * cell.coherence;
      cells.tilt[range] += std::clamp(cell.louder_db - usual_db, -30.0F, 30.0F) / 40;
      if (cell.coherence < kLostCoherence && excess < 3) cells.absent[row] += 0.5F;
      if (cell.coherence > kExactCoherence) cells.exact[row] += 0.25F;
    }
  }

  const Comparison& sides_;
  TickRange ticks_;
  std::vector<Step> steps_;
};

}  // namespace

std::vector<Step> MeasureSteps(const Comparison& comparison, const TickRange& ticks) {
  return Meter(comparison, ticks).Measure();
}

}  // namespace barkprint::inline follow
