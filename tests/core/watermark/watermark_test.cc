#include <gmock/gmock.h>

#include <random>

#include "core/watermark/cell_code.h"
#include "core/watermark/chirp_code.h"
#include "core/watermark/mark_methods.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

using testing::ElementsAre;
using testing::Field;

constexpr int kRate = 16000;

MarkKey KeyOf(char digit) {
  return MarkKey::Parse("barkprint-mark-key-1:" + std::string(64, digit));
}

Samples Host(uint32_t seed, double seconds) {
  Samples host = Music(seed, seconds, kRate);
  std::mt19937 random(seed);
  for (float& sample : host) sample += std::normal_distribution(0.0F, 0.02F)(random);
  return host;
}

Samples Marked(std::span<const float> host, uint32_t id, MarkMethod method = MarkMethod::kLevels,
               size_t chunk = SIZE_MAX) {
  Samples marked;
  const auto marker =
      MakeMarker(method, KeyOf('a'), {.id = id, .sample_rate = kRate},
                 [&](auto more) { marked.insert(marked.end(), more.begin(), more.end()); });
  for (; !host.empty(); host = host.subspan(std::min(chunk, host.size())))
    marker->Push(host.first(std::min(chunk, host.size())));
  marker->Finish();
  return marked;
}

std::vector<Mark> Read(std::span<const float> heard, int rate = kRate, char key = 'a',
                       MarkMethod method = MarkMethod::kLevels,
                       std::span<const float> original = {}) {
  return ReadMarks(
      method, KeyOf(key), rate, [&] { return std::exchange(heard, {}); },
      [&] { return std::exchange(original, {}); });
}

TEST(CellMark, IsReadFromAnyStartAtAnySpeedButOnlyWithItsKey) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 12; ++trial) {
    const uint32_t id = trial < 2 ? -trial : random();
    const Samples host = Host(trial, 9);
    const Samples marked = Marked(host, id);
    const auto part = std::span(marked).subspan(random() % (size_t{3} * kRate), size_t{6} * kRate);
    const int claimed_rate = kRate + kRate * 3 / 100 * (2 * trial - 11) / 11;
    EXPECT_THAT(Read(part, claimed_rate), ElementsAre(Field(&Mark::id, id))) << trial;
    EXPECT_THAT(Read(marked, kRate, 'b'), ElementsAre());
    EXPECT_THAT(Read(host), ElementsAre());
  }
}

TEST(CellMark, TellsWhereEachOfSeveralLies) {
  const std::vector<Mark> marks =
      Read(Joined({Host(1, 7.3), Marked(Host(2, 30), 1), Marked(Host(3, 10), 2), Host(4, 30)}));
  ASSERT_THAT(marks, ElementsAre(Field(&Mark::id, 1), Field(&Mark::id, 2)));
  EXPECT_THAT((std::vector{marks[0].start_seconds, marks[0].end_seconds, marks[1].start_seconds,
                           marks[1].end_seconds}),
              testing::Pointwise(testing::DoubleNear(0.7), {7.3, 37.3, 37.3, 47.3}));
}

TEST(CellMark, IsNotReportedForAnInsert) {
  Samples marked = Marked(Host(1, 20), 1);
  std::ranges::copy(Host(2, 4), marked.begin() + ptrdiff_t{6} * kRate);
  const std::vector<Mark> marks = Read(marked);
  ASSERT_EQ(marks.size(), 2);
  EXPECT_NEAR(marks[0].end_seconds, 6, 0.7);
  EXPECT_NEAR(marks[1].start_seconds, 10, 0.7);
}

TEST(CellMark, KeepsLengthAndSilenceAndDoesNotClipHoweverItIsCut) {
  for (const double seconds : {0.0, 0.0001, 0.03, 2.51}) {
    Samples loud = Host(1, seconds);
    for (float& sample : loud) sample = std::clamp(8 * sample, -1.0F, 1.0F);
    const Samples host = Joined({loud, Samples(999), loud});
    const Samples marked = Marked(host, 7);
    ASSERT_EQ(marked.size(), host.size());
    EXPECT_EQ(marked, Marked(host, 7, MarkMethod::kLevels, 37));
    for (size_t i = 0; i < host.size(); ++i)
      ASSERT_LE(std::abs(marked[i]), host[i] == 0 ? 0 : 0.9995) << i;
  }
}

TEST(CellCode, UnmarkedLevelsPassTheCheckAsRarelyAsANormalDistributionSays) {
  const CellCode code(KeyOf('a'));
  std::mt19937 random(1);
  double squares = 0;
  for (int trial = 0; trial < 400; ++trial) {
    CellGrid<float> levels{};
    for (float& level : levels) level = std::exponential_distribution(1.0F)(random);
    squares += std::pow(code.Decode(levels).check_score, 2) / 400;
  }
  EXPECT_NEAR(squares, 1, 0.25);
}

TEST(PaperMarks, AreReadOnlyWithTheirKey) {
  const Samples host = Host(1, 21);
  for (const auto& [method, id] :
       {std::pair(MarkMethod::kImf, 0xdeadbeefU), {MarkMethod::kChirp, 0x3cU}}) {
    const Samples marked = Marked(host, id, method);
    const auto late = std::span(marked).subspan(method == MarkMethod::kImf ? 100'001 : 501);
    EXPECT_THAT(Read(late, kRate, 'a', method, host), ElementsAre(Field(&Mark::id, id)));
    EXPECT_THAT(Read(marked, kRate, 'b', method, host), ElementsAre());
    EXPECT_THAT(Read(host, kRate, 'a', method, host), ElementsAre());
  }
}

TEST(ChirpCode, EveryMessageComesBackThroughWrongBits) {
  std::mt19937 random(1);
  for (uint32_t message = 0; message < kChirpMessages; ++message) {
    const std::vector<int8_t> signs = ChirpBits(message);
    std::vector<float> bits(signs.begin(), signs.end());
    EXPECT_EQ(ChirpByPolynomialPhase(bits), message);
    for (int i = 0; i < kChirpBits / 10; ++i) bits[random() % kChirpBits] *= -1;
    EXPECT_EQ(ChirpByHoughRadon(bits), message);
  }
}

}  // namespace
}  // namespace barkprint
