#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "core/fingerprint/frame.h"
#include "core/fingerprint/source.h"

namespace barkprint::inline compare {

struct Distortion {
  double per_frame = 0;  // The mean cross-entropy, or a lower bound of it if the sum was left.
  int frames = 0;        // That both sides have.
  int bands = 0;         // Summed before the bound was passed: kBands if it was not.
  bool within_bound = false;
};

// The paper's similarity, from 0 to 1.
double Similarity(double distortion_per_frame);
double DistortionAt(double similarity);

// A query's frames, laid out band by band for the paper's cross-entropy (its equation 20).
class QueryFrames {
 public:
  explicit QueryFrames(PieceSpan pieces, int semitones = 0);

  // Each frame with the number of the piece that holds it.
  const std::vector<std::pair<int64_t, Frame>>& frames() const { return frames_; }

  int size() const { return static_cast<int>(frames_.size()); }

  // Compares each frame with the recording's nearest. Partial distance (equation 21) leaves the sum
  // at the first band that takes it past `bound`: no band's term is negative, so that is exact.
  Distortion Compare(PieceSpan recording, const Alignment& alignment,
                     double bound = std::numeric_limits<double>::infinity()) const;

 private:
  std::vector<std::pair<int64_t, Frame>> frames_;
  size_t band_size_;  // Frames times scales, padded for the kernel.
  std::vector<float> shares_;
  std::vector<float> log_shares_;
};

// The recording's frame that lies nearest to the one in the query's piece `number`, or null.
const Frame* NearestFrame(PieceSpan recording, const Alignment& alignment, int64_t number);

}  // namespace barkprint::inline compare
