#include "core/pursuit/atom_decoder.h"

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/pursuit/atom_packing.h"
#include "core/pursuit/atom_signal.h"

namespace barkprint::inline pursuit {
namespace {

constexpr int64_t kFramesAtOnce = 4096;

// Adds the blocks up where their atoms overlap.
class Synthesis {
 public:
  Synthesis(const AtomFileHeader& header, const std::function<void(std::span<const float>)>& sink)
      : emphasis_(static_cast<float>(header.emphasis_percent) / 100),
        sink_(sink),
        sums_(header.channels),
        previous_(header.channels) {}

  void Add(const AtomBlock& block, int64_t start) {
    EmitUntil(start - AtomSignal::kMargin);
    for (size_t channel = 0; channel < sums_.size(); ++channel) {
      AtomSignal signal(block.frames);
      for (const Atom& atom : UnpackAtoms(block.channels[channel], block.frames)) signal.Add(atom);
      const auto samples = signal.with_margins().subspan(emitted_ - (start - AtomSignal::kMargin));
      std::vector<float>& sum = sums_[channel];
      sum.resize(std::max(sum.size(), samples.size()));
      std::transform(samples.begin(), samples.end(), sum.begin(), sum.begin(), std::plus());
    }
  }

  void EmitUntil(int64_t end) {
    const int64_t count = std::max<int64_t>(0, end - emitted_);
    for (int64_t first = 0; first < count; first += kFramesAtOnce) {
      std::vector<float> frames;
      for (int64_t i = first; i < std::min(count, first + kFramesAtOnce); ++i)
        AppendFrame(i, frames);
      sink_(frames);
    }
    for (std::vector<float>& sum : sums_) sum.erase(sum.begin(), sum.begin() + count);
    emitted_ += count;
  }

 private:
  void AppendFrame(int64_t index, std::vector<float>& frames) {
    for (size_t channel = 0; channel < sums_.size(); ++channel) {
      float& sample = previous_[channel];
      sample = sums_[channel][index] + emphasis_ * sample;
      if (std::abs(sample) < 1e-20F) sample = 0;  // Denormal numbers are slow.
    }
    if (sums_.size() == 2) {
      frames.insert(frames.end(), {previous_[0] + previous_[1], previous_[0] - previous_[1]});
    } else {
      frames.insert(frames.end(), previous_.begin(), previous_.end());
    }
  }

  float emphasis_;
  const std::function<void(std::span<const float>)>& sink_;
  std::vector<std::vector<float>> sums_;  // For each channel, from emitted_ on.
  std::vector<float> previous_;
  int64_t emitted_ = 0;
};

}  // namespace

void DecodeAtoms(const AtomFileSource& source, const AtomFileHeader& header,
                 const std::function<void(std::span<const float>)>& sink) {
  Synthesis synthesis(header, sink);
  int64_t end = 0;
  for (int64_t start = 0;; start += header.block_frames()) {
    const AtomBlock block = ReadAtomBlock(source, header);
    if (block.channels.empty() ? block.frames != end : start > 0 && end != start + kBlockOverlap)
      throw InvalidInput("the file's blocks do not add up");
    if (block.channels.empty()) break;
    synthesis.Add(block, start);
    end = start + block.frames;
  }
  if (char more = 0; source(std::span(&more, 1)) > 0)
    throw InvalidInput("the file goes on after its end: decode each part by itself");
  synthesis.EmitUntil(end);
}

}  // namespace barkprint::inline pursuit
