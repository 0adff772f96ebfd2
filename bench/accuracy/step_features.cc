// For tools/fit_labels.py: measures the steps along known alignments, as the search would.
//
//   step_features [SAMPLE_RATE]    without a rate, it prints the version of the features
//
// All input and output is floats. An example is a Header, the recording, the air and its Views.
// Each view is answered by its score, its first tick, its steps, the features of one, and all
// features.

#include <fmt/core.h>

#include <cmath>
#include <cstdio>

#include "core/describe/describing_fingerprinter.h"
#include "core/fingerprint/memory_source.h"
#include "core/search/judge.h"
#include "core/search/window_request.h"

namespace barkprint {
namespace {

constexpr double kLeastScoreToRefine = 6.5;
constexpr double kPlacesOfACatalog = 1e7;
constexpr int64_t kTicksOfMonitor = 3 * kTicksPerSecond;

struct Header {
  float recording_samples, air_samples, offset_seconds, rate, is_spot, views;
};

// Some seconds of the air, and which sections are left in.
struct View {
  float first_second, end_second, peaks, carriers, strengths, sounds;
};

template <typename T>
std::vector<T> Read(float count) {
  std::vector<T> values(static_cast<size_t>(count));
  values.resize(std::fread(values.data(), sizeof(T), values.size(), stdin));
  return values;
}

Fingerprint Described(std::span<const float> samples, int sample_rate) {
  Fingerprint pieces;
  DescribingFingerprinter fingerprinter(sample_rate, {},
                                        [&](Piece piece) { pieces.push_back(std::move(piece)); });
  fingerprinter.Push(samples);
  fingerprinter.Finish();
  return pieces;
}

Fingerprint QueryOf(const Fingerprint& air, const View& view) {
  Fingerprint query;
  for (Piece piece :
       PiecesBetween(air, std::lround(view.first_second), std::lround(view.end_second))) {
    if (view.strengths == 0) piece = ForKeptAir(piece);
    if (view.peaks == 0) piece.peaks.reset();
    if (view.carriers == 0) piece.carriers.reset();
    if (view.sounds == 0) piece.sound.reset();
    if (query.size() + 1 < kFrameSeconds) piece.features.frame.reset();
    query.push_back(std::move(piece));
  }
  return query;
}

void Answer(const Fingerprint& query, const FollowedRecording& recording, const Alignment& truth) {
  const SignRun signs(query);
  const SignRun recorded = SignRun::Read(*recording.source, recording.track, recording.ticks);
  Fit fit = Refine(signs, recorded, truth, signs.range(), kNormalRates);
  if (PlainScore(fit.sums) < kLeastScoreToRefine) {
    fit.ticks = Overlap(signs.range(), recording.ticks, truth);
    fit.alignment = truth.At(std::floor(fit.ticks.center()));
  }
  std::vector<Step> steps;
  double score = 0;
  const TickRange all = StepsOver(fit.ticks);
  if (fit.ticks.size() > 0) {
    score = Weigh({query, signs, QueryPeaks(query)}, recording, {.places = kPlacesOfACatalog}, fit)
                .score;
    Follower follower(recording, fit.alignment);
    // One window, and then air that arrives a little at a time.
    for (TickRange block = all.Within({all.first, all.first + kWindowSeconds * kTicksPerSecond});
         block.size() > 0; block = all.Within({block.end, block.end + kTicksOfMonitor})) {
      const QueryReader arrived(PiecesOver(query, {all.first, block.end}));
      for (const Step& step : follower.Measure(arrived, block)) steps.push_back(step);
    }
  }
  const std::array head = {static_cast<float>(score), static_cast<float>(all.first),
                           static_cast<float>(steps.size()), static_cast<float>(kStepFeatures)};
  std::fwrite(&head, sizeof(head), 1, stdout);
  for (const Step& step : steps) std::fwrite(&step.features, sizeof(step.features), 1, stdout);
}

void Run(int sample_rate) {
  for (std::vector<Header> next; !(next = Read<Header>(1)).empty();) {
    const Header& header = next.front();
    const Fingerprint recording =
        AllForStorage(FingerprintOf(Read<float>(header.recording_samples), sample_rate));
    const Fingerprint air = Described(Read<float>(header.air_samples), sample_rate);
    MemorySource source;
    source.Put(0, recording);
    if (header.is_spot != 0) source.MarkAsSpot(0);
    for (const View& view : Read<View>(header.views)) {
      Answer(QueryOf(air, view), {&source, 0, {0, recording.back().end_tick()}},
             {0, header.offset_seconds * kTicksPerSecond, header.rate});
    }
  }
}

}  // namespace
}  // namespace barkprint

int main(int count, char** arguments) {
  try {
    if (count < 2) fmt::print("{}\n", barkprint::kStepVersion);
    if (count >= 2) barkprint::Run(std::stoi(arguments[1]));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "step_features: %s\n", error.what());
    return 1;
  }
}
