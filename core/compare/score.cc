#include "core/compare/score.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/fingerprint/fft.h"

namespace barkprint::inline compare {
namespace {

constexpr int kRow = 20;           // The bands, and a zero that makes the transform quick.
constexpr int kRowMultiple = 32;   // Bounds the number of plans.
constexpr float kClipAtMeans = 2;  // No component of the agreement counts for more than this.
constexpr double kMostGainFromClipping = 1;
constexpr int64_t kFewestBits = 256;

}  // namespace

// The agreement is the sum of the two sides' cross-spectrum over time and band. Between unrelated
// sounds its components have random phases, so their sizes give the sum's variance. A shared beat
// makes a few components large, and clipping them keeps the sum close to normal.
double Score(const SignRun& query, const SignRun& recording, const Alignment& alignment,
             const TickRange& ticks) {
  const AlignedSigns aligned(recording, alignment, ticks.Within(query.range()));
  const size_t length = aligned.bits.size();
  if (length == 0) return 0;
  const size_t rows = (length + kRowMultiple - 1) / kRowMultiple * kRowMultiple;
  const size_t size = rows * kRow;

  // One transform does both: the query is the real part, and the recording the imaginary one.
  AlignedVector<Complex> both(size);
  const SignWords words = query.From(aligned.range.first);
  int64_t compared = 0;
  for (size_t tick = 0; tick < length; ++tick) {
    const uint32_t live = aligned.live[tick] & (words.high[tick] | words.low[tick]);
    for (int band = 0; band < kBands; ++band) {
      const auto bit = [band](uint32_t word) { return static_cast<int>(word >> band & 1); };
      const int weight = bit(live) * (2 * bit(words.high[tick]) + bit(words.low[tick]));
      both[tick * kRow + band] = {
          static_cast<float>(weight * (2 * bit(words.bits[tick]) - 1)),
          static_cast<float>(bit(live) * (2 * bit(aligned.bits[tick]) - 1))};
    }
    compared += std::popcount(live);
  }
  if (compared < kFewestBits) return 0;
  AlignedVector<Complex> spectrum(size);
  Fft(Fft::Kind::kComplexForward, kRow, static_cast<int>(rows))(both.data(), spectrum.data());

  // Half the components mirror the others, so only rows up to the middle are needed.
  std::vector<float> agreement((rows / 2 + 1) * kRow);
  std::vector<float> magnitude(agreement.size());
  float total_magnitude = 0;
  for (size_t row = 0; row <= rows / 2; ++row) {
    const Complex* mirror_row = &spectrum[(rows - row) % rows * kRow];
    for (size_t column = 0; column < kRow; ++column) {
      const size_t i = row * kRow + column;
      const Complex mirror = std::conj(mirror_row[column == 0 ? 0 : kRow - column]);
      const Complex own = spectrum[i] + mirror;
      const Complex other = spectrum[i] - mirror;  // Times the imaginary unit.
      agreement[i] = own.real() * other.imag() - own.imag() * other.real();
      magnitude[i] = std::sqrt((own.real() * own.real() + own.imag() * own.imag()) *
                               (other.real() * other.real() + other.imag() * other.imag()));
      total_magnitude += magnitude[i];
    }
  }
  if (total_magnitude == 0) return 0;

  const float clip = kClipAtMeans * total_magnitude / static_cast<float>(magnitude.size());
  double whole = 0;
  double whole_variance = 0;
  double clipped = 0;
  double clipped_variance = 0;
  for (size_t i = 0; i < agreement.size(); ++i) {
    const float copies = i < kRow || i >= agreement.size() - kRow ? 1 : 2;
    const float kept = clip / std::max(clip, magnitude[i]);
    whole += copies * agreement[i];
    whole_variance += copies * magnitude[i] * magnitude[i];
    clipped += copies * kept * agreement[i];
    clipped_variance += copies * kept * magnitude[i] * kept * magnitude[i];
  }
  // Both sides are zero outside the compared bits, which makes the sum vary more than it seems to.
  const double crowding = static_cast<double>(size) / static_cast<double>(compared);
  // The unclipped score bounds what a sound that merely repeats, such as a beep, can reach.
  return std::min(clipped / std::sqrt(clipped_variance * crowding),
                  whole / std::sqrt(whole_variance * crowding) + kMostGainFromClipping);
}

}  // namespace barkprint::inline compare
