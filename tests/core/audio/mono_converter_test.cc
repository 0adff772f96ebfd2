#include "core/audio/mono_converter.h"

#include <gtest/gtest.h>

#include <random>

#include "tests/support/signals.h"

namespace barkprint {
namespace {

constexpr SampleLayout kStereo{.sample_rate = kTestRate, .channels = 2};

std::string Interleaved(const Samples& left, const Samples& right, float right_gain) {
  Samples both;
  for (size_t i = 0; i < left.size(); ++i)
    both.insert(both.end(), {left[i], right_gain * right[i]});
  return {reinterpret_cast<const char*>(both.data()), both.size() * sizeof(float)};
}

Samples Convert(std::string_view bytes, uint32_t seed) {
  std::mt19937 random(seed);
  MonoConverter converter;
  Samples mono;
  while (!bytes.empty()) {
    const std::string_view chunk = bytes.substr(0, random() % 5000);
    converter.PushBytes(kStereo, chunk, mono);
    bytes.remove_prefix(chunk.size());
  }
  converter.Flush(mono);
  return mono;
}

TEST(MonoConverter, AveragesChannelsHoweverTheBytesAreCut) {
  const Samples left = Noise(1, 1.1);
  const Samples right = Noise(2, 1.1);
  const Samples mean = Mixed(Mixed({}, left, 0.5), right, 0.5);
  for (uint32_t seed = 0; seed < 5; ++seed)
    EXPECT_EQ(Convert(Interleaved(left, right, 1), seed), mean);
}

TEST(MonoConverter, TakesTheLouderOfChannelsThatCancel) {
  const Samples left = Noise(1, 1.1);
  EXPECT_EQ(Convert(Interleaved(left, left, -0.9F), 1), left);
}

TEST(MonoConverter, StillAveragesWideStereo) {
  const Samples left = Noise(1, 3);
  const Samples right = Mixed(Noise(2, 3), left, -0.7F);
  EXPECT_EQ(Convert(Interleaved(left, right, 1), 1), Mixed(Mixed({}, left, 0.5), right, 0.5));
}

TEST(MonoConverter, KeepsTheFirstRateAndTheLength) {
  MonoConverter converter;
  Samples mono;
  for (const int rate : {12000, 48000, 8000}) {
    converter.PushBytes({.sample_rate = rate, .channels = 1, .type = SampleType::kInt16},
                        std::string(2 * rate, '\0'), mono);
  }
  converter.Flush(mono);
  EXPECT_EQ(converter.sample_rate(), 12000);
  EXPECT_NEAR(static_cast<double>(mono.size()), 36000, 4);
}

}  // namespace
}  // namespace barkprint
