#include "core/pursuit/atom_encoder.h"

#include <cmath>
#include <numbers>
#include <numeric>
#include <thread>
#include <utility>

#include "core/pursuit/atom_masking.h"
#include "core/pursuit/atom_packing.h"
#include "core/pursuit/pursuit.h"

namespace barkprint::inline pursuit {
namespace {

constexpr int kEmphasisPercent = 90;
constexpr double kUsualMaskingDb = 18;
constexpr double kQuietestPower = 1e-11;  // Below what 16 bits hold.

// A block's fade and the next one's add up to one.
void Fade(std::vector<float>& samples, bool in, bool out) {
  for (size_t i = 0; i < kBlockOverlap; ++i) {
    const auto rise = static_cast<float>(
        0.5 - 0.5 * std::cos(std::numbers::pi * static_cast<double>(i) / kBlockOverlap));
    if (in) samples[i] *= rise;
    if (out) samples[samples.size() - kBlockOverlap + i] *= 1 - rise;
  }
}

double EnergyOf(const std::vector<float>& samples) {
  return std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0);
}

std::string Code(const std::vector<float>& samples, const AtomFileHeader& header, int steps_up,
                 double energy) {
  PursuitOptions options{.quantize = Quantized};
  const auto size = static_cast<double>(samples.size());
  options.left_share *= std::exp2(-steps_up);
  options.left_energy = std::max(options.left_share * energy, kQuietestPower * size);
  const double blocks =
      std::max(0.05, size / static_cast<double>(header.block_frames() + kBlockOverlap));
  options.most_atoms =
      std::llround(static_cast<double>(options.most_atoms) * std::exp2(steps_up / 2.0) * blocks);
  return PackAtoms(AudibleAtoms(Decompose(samples, options).atoms, header.sample_rate,
                                header.emphasis_percent / 100.0, kUsualMaskingDb + 2 * steps_up));
}

}  // namespace

AtomEncoder::AtomEncoder(const AtomFileHeader& audio, int quality,
                         std::function<void(std::string_view)> sink)
    : header_{audio.sample_rate, audio.channels, kEmphasisPercent, audio.speakers},
      quality_(quality),
      sink_(std::move(sink)) {
  header_.Check();
  waiting_.resize(audio.channels);
  previous_.resize(audio.channels);
  sink_(EncodeAtomHeader(header_));
}

void AtomEncoder::Push(std::span<const float> frames) {
  const size_t channels = waiting_.size();
  const float emphasis = static_cast<float>(header_.emphasis_percent) / 100;
  for (; !frames.empty(); frames = frames.subspan(channels), ++frames_) {
    for (size_t channel = 0; channel < channels; ++channel) {
      // A pair is coded as its mean and half its difference.
      const float sample = channels != 2
                               ? frames[channel]
                               : (frames[0] + (channel == 0 ? frames[1] : -frames[1])) / 2;
      waiting_[channel].push_back(sample - emphasis * std::exchange(previous_[channel], sample));
    }
    if (std::ssize(waiting_[0]) == header_.block_frames() + kBlockOverlap)
      StartBlock(waiting_[0].size(), /*last=*/false);
  }
}

void AtomEncoder::StartBlock(size_t frames, bool last) {
  const double energy_of_pair =
      waiting_.size() == 2 ? (EnergyOf(waiting_[0]) + EnergyOf(waiting_[1])) / 2 : 0;
  for (std::vector<float>& waiting : waiting_) {
    std::vector<float> samples = waiting;
    if (!last) waiting.erase(waiting.begin(), waiting.end() - kBlockOverlap);
    Fade(samples, !is_first_, !last);
    if (jobs_.size() > std::thread::hardware_concurrency()) TakeOldest();
    jobs_.push_back({static_cast<int64_t>(frames),
                     std::async(std::launch::async, Code, std::move(samples), header_,
                                quality_ - kUsualAtomQuality, energy_of_pair)});
  }
  is_first_ = false;
}

void AtomEncoder::TakeOldest() {
  block_.frames = jobs_.front().frames;
  block_.channels.push_back(jobs_.front().packed.get());
  jobs_.pop_front();
  if (block_.channels.size() == waiting_.size()) sink_(EncodeAtomBlock(std::exchange(block_, {})));
}

void AtomEncoder::Finish() {
  StartBlock(waiting_[0].size(), /*last=*/true);
  while (!jobs_.empty()) TakeOldest();
  sink_(EncodeAtomBlock({.frames = frames_}));
}

}  // namespace barkprint::inline pursuit
