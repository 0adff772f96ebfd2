#include "core/pursuit/pursuit.h"

#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "core/pursuit/distribution.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

double EnergyOf(std::span<const float> samples) {
  return std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0);
}

TEST(Pursuit, RecoversPlantedAtomsOfEveryOctave) {
  std::mt19937 random(1);
  AtomSignal signal(300'000);
  std::vector<Atom> planted;
  for (int octave = 1; octave <= kOctaves; ++octave) {
    const int scale = 1 << octave;
    planted.push_back({octave, octave * 20'000 / (scale / 2),
                       1 + static_cast<int>(random() % (scale - 1)),
                       std::polar(20.0F - static_cast<float>(octave), static_cast<float>(octave))});
    signal.Add(planted.back());
  }
  const std::vector<Atom> found = Decompose(signal.samples(), {.left_share = 1e-5}).atoms;
  ASSERT_EQ(found.size(), planted.size());
  for (size_t i = 0; i < found.size(); ++i) {
    EXPECT_EQ(std::tie(found[i].octave, found[i].frame, found[i].bin),
              std::tie(planted[i].octave, planted[i].frame, planted[i].bin));
    EXPECT_NEAR(std::abs(found[i].amplitude - planted[i].amplitude), 0, 1e-3);
  }
}

TEST(Pursuit, ConservesEnergyAtEachStep) {
  for (const size_t length : {1, 3, 700, 20'000}) {
    Samples samples = Mixed(Music(1, 2), Noise(1, 2, 0.05F));
    samples.resize(length);
    for (float& sample : samples) sample += 0.1F;
    const Decomposition parts = Decompose(samples, {.most_atoms = 300});
    AtomSignal rest(std::ssize(samples));
    std::ranges::copy(samples, rest.samples().begin());
    double left = parts.energy;
    for (const Atom& atom : parts.atoms) {
      rest.Add(atom, -1);
      left -= atom.energy();
      ASSERT_NEAR(EnergyOf(rest.with_margins()), left, 1e-4 * parts.energy) << length;
    }
    EXPECT_NEAR(parts.left_energy, left, 1e-4 * parts.energy);
    EXPECT_TRUE(parts.atoms.size() == 300 || left <= 0.0051 * parts.energy);
  }
}

TEST(Pursuit, FindsNothingInSilence) {
  EXPECT_TRUE(Decompose({}).atoms.empty());
  EXPECT_TRUE(Decompose(Samples(5000)).atoms.empty());
}

TEST(Distribution, PutsAnAtomsEnergyAroundItsCentre) {
  const Atom atom{.octave = 8, .frame = 10, .bin = 128, .amplitude = 2};
  EXPECT_THAT(DistributionOf({&atom, 1}, {{0, 1000, 1280, 9000}, {0, 0.25, 0.5}}),
              testing::Pointwise(testing::FloatNear(0.01), std::vector<float>{0, 0, 1, 1, 1, 1}));
}

}  // namespace
}  // namespace barkprint
