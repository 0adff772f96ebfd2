#include "core/watermark/mark_mixer.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace barkprint::inline watermark {
namespace {

constexpr int kBlocksPerSecond = 250;
constexpr float kCeiling = 0.999F;
constexpr float kRecoveryPerBlock = 0.002F;

}  // namespace

MarkMixer::MarkMixer(const MarkingOptions& options, float most_share, FrameSink sink)
    : channels_(options.channels),
      block_(channels_ * (options.sample_rate / kBlocksPerSecond + 1)),
      most_share_(most_share),
      sink_(std::move(sink)) {}

MarkMixer::Gains MarkMixer::MostGains(size_t first) const {
  const size_t end = std::min(first + block_, host_.size());
  float peak = kCeiling;
  for (size_t i = first; i < end; ++i) {
    const float most = std::max(std::abs(host_[i]), std::abs(host_[i] + mark_[i]));
    if (most > peak) peak = most;
  }
  // By their slopes, since a loud bass hides nothing of the mark.
  float host = 0;
  float mark = 0;
  for (size_t i = first + channels_; i < end; ++i) {
    const float host_slope = host_[i] - host_[i - channels_];
    const float mark_slope = mark_[i] - mark_[i - channels_];
    host += host_slope * host_slope;
    mark += mark_slope * mark_slope;
  }
  return {mark > 0 ? std::min(1.0F, most_share_ * std::sqrt(host / mark)) : 1, kCeiling / peak};
}

// The gains move in straight lines, between values that both adjoining blocks allow.
void MarkMixer::Mix(size_t first) {
  const Gains own = MostGains(first);
  const Gains next = MostGains(first + block_);
  if (!std::exchange(started_, true)) gains_ = own;
  const Gains end{std::min(own.of_mark, next.of_mark),
                  std::min({own.of_sum, next.of_sum, gains_.of_sum + kRecoveryPerBlock})};
  const float step = static_cast<float>(channels_) / static_cast<float>(block_);
  float share = 0;
  for (size_t at = first; at < std::min(first + block_, host_.size()); at += channels_) {
    const float of_mark = gains_.of_mark + share * (end.of_mark - gains_.of_mark);
    const float of_sum = gains_.of_sum + share * (end.of_sum - gains_.of_sum);
    for (size_t i = at; i < at + channels_; ++i)
      host_[i] = of_sum * (host_[i] + of_mark * mark_[i]);
    share += step;
  }
  gains_ = end;
}

void MarkMixer::Push(std::span<const float> host, std::span<const float> mark) {
  host_.insert(host_.end(), host.begin(), host.end());
  mark_.insert(mark_.end(), mark.begin(), mark.end());
  for (size_t i = std::max(channels_, host_.size() - host.size()); i < host_.size(); ++i) {
    if (host_[i] == 0 && host_[i - channels_] == 0) mark_[i] = mark_[i - channels_] = 0;
  }
  size_t done = 0;
  for (; done + 2 * block_ <= host_.size(); done += block_) Mix(done);
  if (done > 0) sink_({host_.data(), done});
  for (std::vector<float>* held : {&host_, &mark_})
    held->erase(held->begin(), held->begin() + static_cast<ptrdiff_t>(done));
}

void MarkMixer::Finish() {
  for (size_t first = 0; first < host_.size(); first += block_) Mix(first);
  if (!host_.empty()) sink_(host_);
}

}  // namespace barkprint::inline watermark
