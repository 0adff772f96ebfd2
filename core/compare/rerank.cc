#include "core/compare/rerank.h"

#include <algorithm>
#include <cmath>

#include "core/compare/kernels.h"
#include "core/compare/sign_run.h"

namespace barkprint::inline compare {
namespace {

void PutByBand(const FrameValues& values, size_t frame, size_t band_size, std::vector<float>& out) {
  for (size_t band = 0; band < kBands; ++band) {
    std::copy_n(&values[band * kScales], kScales, &out[band * band_size + frame * kScales]);
  }
}

// The tick at the middle of the frame that piece `number` holds.
double FrameCenter(int64_t number) {
  return (static_cast<double>(number) + 1 - kFrameSeconds / 2.0) * kTicksPerSecond;
}

}  // namespace

const Frame* NearestFrame(PieceSpan recording, const Alignment& alignment, int64_t number) {
  const double center = alignment.RecordingTick(FrameCenter(number));
  const int64_t nearest = std::llround((center - FrameCenter(0)) / kTicksPerSecond);
  const PieceSpan piece = PiecesBetween(recording, nearest, nearest + 1);
  return piece.empty() || !piece[0].features.frame ? nullptr : &*piece[0].features.frame;
}

double Similarity(double distortion_per_frame) { return std::exp(-distortion_per_frame / kBands); }
double DistortionAt(double similarity) { return -kBands * std::log(similarity); }

QueryFrames::QueryFrames(PieceSpan pieces, int semitones) {
  for (const Piece& piece : pieces) {
    const Features* features = FeaturesAt(piece, semitones);
    if (features != nullptr && features->frame)
      frames_.emplace_back(piece.number, *features->frame);
  }
  band_size_ = (frames_.size() + 1) / 2 * 2 * kScales;
  shares_.resize(kBands * band_size_);
  log_shares_.resize(shares_.size());
  for (size_t i = 0; i < frames_.size(); ++i) {
    PutByBand(FrameShares(frames_[i].second), i, band_size_, shares_);
    PutByBand(FrameLogShares(frames_[i].second), i, band_size_, log_shares_);
  }
}

Distortion QueryFrames::Compare(PieceSpan recording, const Alignment& alignment,
                                double bound) const {
  // A frame that the recording lacks keeps the query's logs, and so adds nothing.
  std::vector<float> other = log_shares_;
  Distortion result;
  for (size_t i = 0; i < frames_.size(); ++i) {
    const Frame* frame = NearestFrame(recording, alignment, frames_[i].first);
    if (frame == nullptr) continue;
    PutByBand(FrameLogShares(*frame), i, band_size_, other);
    ++result.frames;
  }
  if (result.frames == 0) return result;
  while (result.bands < kBands) {
    const size_t at = result.bands++ * band_size_;
    const double band = CrossEntropy(&shares_[at], &log_shares_[at], &other[at], band_size_);
    result.per_frame += std::max(0.0, band) / result.frames;
    if (result.per_frame > bound) return result;
  }
  result.within_bound = true;
  return result;
}

}  // namespace barkprint::inline compare
