#include "core/fingerprint/frame.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace barkprint {
namespace {

constexpr float kShareFloor = 1e-4F;
constexpr float kLogStep = 9.2111401F / 255;  // -ln(the smallest share) / the largest code.

const std::array<float, 256> kShareOfCode = []() noexcept {
  std::array<float, 256> shares{};
  for (int code = 0; code < 256; ++code) {
    shares[code] = std::exp(-kLogStep * static_cast<float>(code));
  }
  return shares;
}();

float BandSum(const Frame& frame, int first) {
  float sum = 0;
  for (int i = first; i < first + kScales; ++i) sum += kShareOfCode[frame[i]];
  return sum;
}

}  // namespace

Frame QuantizeFrame(const FrameValues& energies) {
  Frame frame{};
  for (int first = 0; first < kFrameValues; first += kScales) {
    const float* band = &energies[first];
    const float total = std::accumulate(band, band + kScales, 0.0F);
    for (int scale = 0; scale < kScales; ++scale) {
      const float plain = total > 1e-35F ? band[scale] / total : 1.0F / kScales;
      const float share = (plain + kShareFloor) / (1 + kScales * kShareFloor);
      frame[first + scale] =
          static_cast<uint8_t>(std::clamp(0.5F - std::log(share) / kLogStep, 0.0F, 255.0F));
    }
  }
  return frame;
}

FrameValues FrameShares(const Frame& frame) {
  FrameValues shares;
  for (int first = 0; first < kFrameValues; first += kScales) {
    const float scale = 1 / BandSum(frame, first);
    for (int i = first; i < first + kScales; ++i) shares[i] = kShareOfCode[frame[i]] * scale;
  }
  return shares;
}

FrameValues FrameLogShares(const Frame& frame) {
  FrameValues logs;
  for (int first = 0; first < kFrameValues; first += kScales) {
    const float excess = std::log(BandSum(frame, first));
    for (int i = first; i < first + kScales; ++i) {
      logs[i] = -kLogStep * static_cast<float>(frame[i]) - excess;
    }
  }
  return logs;
}

}  // namespace barkprint
