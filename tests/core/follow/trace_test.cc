#include "core/follow/trace.h"

#include <gmock/gmock.h>

#include <random>

#include "core/fingerprint/memory_source.h"
#include "core/follow/step_meter.h"
#include "tests/support/signals.h"

namespace barkprint {

void PrintTo(const LabelledTicks& run, std::ostream* out) {
  *out << "label " << static_cast<int>(run.label) << " from " << TicksToSeconds(run.ticks.first)
       << " to " << TicksToSeconds(run.ticks.end);
}

namespace {

using testing::ElementsAre;

MATCHER_P4(HasWithin, slack, label, start, end, "") {
  return arg.label == label && std::abs(TicksToSeconds(arg.ticks.first) - start) <= slack &&
         std::abs(TicksToSeconds(arg.ticks.end) - end) <= slack;
}

auto Has(Label label, double start, double end) { return HasWithin(1, label, start, end); }

class TraceTest : public testing::Test {
 protected:
  // Of air whose second 0 is the recording's, as found in the 6 s from `found_at`.
  Trace Start(const Fingerprint& air, int64_t found_at, double rate = 1) {
    const Fingerprint stored = AllForStorage(Print(recording));
    source.Put(1, stored);
    const TickRange ticks{found_at * kTicksPerSecond, (found_at + 6) * kTicksPerSecond};
    return {{&source, 1, {0, stored.back().end_tick()}},
            {Alignment{0, 0, rate}.At(ticks.center()), ticks},
            QueryReader(air)};
  }

  Trace Traced(const Fingerprint& air, int64_t found_at = 0, double rate = 1) {
    Trace trace = Start(air, found_at, rate);
    trace.Rewind(QueryReader(air));
    trace.Follow(QueryReader(air));
    return trace;
  }

  MemorySource source;
  Samples bed = Music(2, 40);
  Samples lead = Music(1, 40);
  Samples recording = Mixed(lead, bed, 0.7F);
};

TEST_F(TraceTest, FindsBothEdgesWhateverTheFingerprintHolds) {
  const Fingerprint air = Print(Joined({Music(9, 7.3), Cut(recording, 7.3, 24.3), Music(8, 8)}));
  for (const Fingerprint& form : {air, WithoutCarriers(air), WithoutPeaks(air)}) {
    const double slack = form[0].peaks ? 0.25 : 0.75;
    const Trace trace = Traced(form, 20);
    ASSERT_THAT(trace.runs(), ElementsAre(Has(Label::kItself, 7.3, 31.6)));
    EXPECT_NEAR(TicksToSeconds(trace.ticks().first), 7.3, slack);
    EXPECT_NEAR(TicksToSeconds(trace.ticks().end), 31.6, slack);
    EXPECT_TRUE(trace.HoldsRecording());
  }
}

TEST_F(TraceTest, TellsCoveredFromAPartAndFromAbsent) {
  const Samples air = Joined({Cut(recording, 0, 8), Mixed(Cut(recording, 8, 8), Noise(1, 8, 0.5F)),
                              Cut(recording, 16, 6), Music(9, 4), Cut(recording, 26, 6),
                              Mixed(Music(8, 8), Cut(bed, 32, 8), 0.7F)});
  // The model judges what covers a recording over the surrounding seconds.
  EXPECT_THAT(Traced(Print(air)).runs(),
              ElementsAre(HasWithin(2, Label::kItself, 0, 8), HasWithin(2, Label::kCovered, 8, 16),
                          Has(Label::kItself, 16, 22), Has(Label::kItself, 26, 32),
                          Has(Label::kPart, 32, 40)));
}

TEST_F(TraceTest, OneLayerIsNotTheRecording) {
  EXPECT_FALSE(Traced(Print(bed)).HoldsRecording());
  EXPECT_FALSE(Traced(Print(Mixed(Music(8, 40), bed, 0.7F))).HoldsRecording());
  EXPECT_TRUE(Traced(Print(Mixed(Music(8, 40), recording))).HoldsRecording());
}

TEST_F(TraceTest, CorrectsARateThatWasALittleOff) {
  recording = lead;
  const Trace trace = Traced(Print(Music(1, 38, kTestRate, 1.04)), 0, 1.038);
  EXPECT_THAT(trace.runs(), ElementsAre(Has(Label::kItself, 0, 38)));
  EXPECT_NEAR(trace.Line().rate, 1.04, 0.001);
}

TEST_F(TraceTest, ClosesOnceTheRecordingHasBeenAbsentForAWhile) {
  const Fingerprint air = Print(Joined({Cut(recording, 0, 10), Music(9, 30)}));
  Trace trace = Start(air, 0);
  trace.Follow(QueryReader(PieceSpan(air).first(15)));
  EXPECT_TRUE(trace.open());
  trace.Follow(QueryReader(PieceSpan(air).first(20)));
  EXPECT_FALSE(trace.open());
  EXPECT_THAT(trace.runs(), ElementsAre(Has(Label::kItself, 0, 10)));
}

TEST_F(TraceTest, AGapInTheQueryIsAbsent) {
  Fingerprint air = Print(recording);
  air.erase(air.begin() + 12, air.begin() + 16);
  EXPECT_THAT(Traced(air).runs(),
              ElementsAre(Has(Label::kItself, 0, 12), Has(Label::kItself, 16, 40)));
}

TEST_F(TraceTest, HowTheStepsReachTheLabellerChangesNothing) {
  const Fingerprint air =
      Print(Joined({Cut(recording, 0, 12), Music(9, 14), Cut(recording, 26, 14)}));
  const TickRange ticks{0, air.back().end_tick()};
  const std::vector<Step> steps =
      MeasureSteps({air, AllForStorage(Print(recording)), {}, ticks}, ticks);
  for (uint32_t seed = 0; seed < 10; ++seed) {
    std::mt19937 random(seed);
    Labeller at_once;
    at_once.Append(steps);
    Labeller in_chunks;
    const std::span all(steps);
    size_t first = 100;
    for (size_t count = 0; first > 0; first -= count) {
      count = std::min<size_t>(first, 1 + random() % 40);
      in_chunks.Prepend(all.subspan(first - count, count));
    }
    for (size_t end = 100, count = 0; end < all.size(); end += count) {
      count = std::min<size_t>(all.size() - end, 1 + random() % 40);
      in_chunks.Append(all.subspan(end, count));
      in_chunks.Forget(/*more=*/true);
    }
    EXPECT_EQ(in_chunks.Labels(), at_once.Labels()) << seed;
    EXPECT_NEAR(in_chunks.ExpectedSteps(0, steps.size()).whole /
                    at_once.ExpectedSteps(0, steps.size()).whole,
                1, 0.001)
        << seed;
    EXPECT_THAT(at_once.Labels(), testing::Contains(Label::kItself));
    EXPECT_THAT(at_once.Labels(), testing::Contains(Label::kAbsent));
  }
}

}  // namespace
}  // namespace barkprint
