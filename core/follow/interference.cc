#include "core/follow/interference.h"

#include <cmath>
#include <numeric>

#include "core/fingerprint/content.h"

namespace barkprint::inline follow {
namespace {

constexpr double kNoiseLikeExcess = 0.35;  // The log of a band's slow share over that of noise.
constexpr int kFirstVoiceBand = 2;
constexpr int kEndVoiceBand = 15;
constexpr int kFirstSyllableScale = 4;
constexpr int kEndSyllableScale = 7;

}  // namespace

Interference::Interference(PieceSpan query) {
  std::array<double, kBands> excess{};
  double syllabic = 0;
  int frames = 0;
  for (const Piece& piece : query) {
    if (!piece.features.frame) continue;
    ++frames;
    const FrameValues shares = FrameShares(*piece.features.frame);
    for (int band = 0; band < kBands; ++band) {
      excess[band] += std::log(SlowShare(shares, band) / SlowShareOfNoise(band));
      if (band < kFirstVoiceBand || band >= kEndVoiceBand) continue;
      const float* scales = &shares[band * kScales];
      syllabic =
          std::accumulate(scales + kFirstSyllableScale, scales + kEndSyllableScale, syllabic);
    }
  }
  if (frames == 0) return;
  syllabic_share = syllabic / frames / (kEndVoiceBand - kFirstVoiceBand);
  for (const double sum : excess) noise_bands += static_cast<int>(sum < kNoiseLikeExcess * frames);
}

}  // namespace barkprint::inline follow
