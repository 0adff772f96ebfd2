#include <gmock/gmock.h>

#include <random>

#include "core/pursuit/atom_decoder.h"
#include "core/pursuit/atom_encoder.h"
#include "core/pursuit/atom_masking.h"
#include "core/pursuit/atom_packing.h"
#include "tests/support/expect_error.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

std::string Encoded(std::span<const float> frames, int channels, int quality = kUsualAtomQuality) {
  std::string bytes;
  AtomEncoder encoder({8000, channels}, quality, [&](std::string_view more) { bytes += more; });
  encoder.Push(frames);
  encoder.Finish();
  return bytes;
}

Samples Decoded(std::string_view bytes) {
  const AtomFileSource source = [&](std::span<char> out) {
    const size_t count = bytes.copy(out.data(), out.size());
    bytes.remove_prefix(count);
    return count;
  };
  Samples samples;
  DecodeAtoms(source, ReadAtomHeader(source),
              [&](auto more) { samples.insert(samples.end(), more.begin(), more.end()); });
  return samples;
}

TEST(AtomCoder, KeepsAnyLengthAndEachChannelWithoutClicks) {
  const int64_t block = AtomFileHeader{.sample_rate = 8000}.block_frames();
  int channels = 0;
  for (const int64_t length :
       {int64_t{0}, int64_t{1}, block, block + kBlockOverlap, 2 * block + 9000}) {
    channels = channels % 3 + 1;
    Samples tones(length * channels);
    for (size_t i = 0; i < tones.size(); ++i)
      tones[i] = static_cast<float>(
          0.5 *
          std::sin(0.3 * static_cast<double>((i - i % channels) * (1 + i % channels)) / channels));
    const Samples back = Decoded(Encoded(tones, channels, 9));
    ASSERT_EQ(back.size(), tones.size());
    for (size_t i = 9000; i + 9000 < tones.size(); ++i)
      ASSERT_NEAR(back[i], tones[i], 0.06) << length << " " << i;
  }
}

TEST(AtomCoder, RefusesEveryCutAndEveryChangedByte) {
  const std::string whole = Encoded(Tones({440}, 0.1), 1, 1);
  for (size_t i = 0; i < whole.size(); ++i) {
    std::string changed = whole;
    changed[i] ^= 4;
    EXPECT_THROW(Decoded(changed), Error) << i;
    EXPECT_THAT([&] { Decoded(whole.substr(0, i)); },
                FailsWith(ErrorCode::kInvalidInput, "cut off"));
  }
}

TEST(AtomCoder, RefusesFilesThatWereJoined) {
  const std::string whole = Encoded(Tones({440}, 0.1), 1, 1);
  EXPECT_THAT([&] { Decoded(whole + whole); },
              FailsWith(ErrorCode::kInvalidInput, "after its end"));
}

TEST(AtomPacking, LosesNothingButTheOrder) {
  std::mt19937 random(1);
  std::normal_distribution<float> normal;
  std::vector<Atom> atoms(300);
  for (Atom& atom : atoms) {
    atom.octave = static_cast<int>(random() % kOctaves + 1);
    atom.frame = static_cast<int>(random() % FramesIn(50'000, atom.octave));
    atom.bin = static_cast<int>(random() % (atom.scale() + 1));
    atom.amplitude = Quantized({normal(random), normal(random)});
  }
  atoms.push_back(atoms.front());
  EXPECT_TRUE(std::ranges::is_permutation(UnpackAtoms(PackAtoms(atoms), 50'000), atoms));
}

TEST(AtomMasking, HidesAWeakAtomOnlyBesideAStrongOne) {
  const Atom strong{12, 10, 200, 1};
  const Atom beside{12, 10, 204, 0.01F};
  const Atom higher{12, 10, 2000, 0.01F};
  const Atom later{12, 30, 204, 0.01F};
  EXPECT_THAT(AudibleAtoms({strong, beside, higher, later}, 44100, 0, 18),
              testing::UnorderedElementsAre(strong, higher, later));
}

}  // namespace
}  // namespace barkprint
