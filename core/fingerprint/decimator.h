#pragma once

#include <functional>
#include <span>
#include <vector>

namespace barkprint {

// Lowers a high sample rate by a factor of 2 to 4, which costs less than the part of the FFT that
// it spares. Other rates pass as they are. It adds no delay: output n is centered on input n times
// the factor. How the input is cut into calls changes nothing.
class Decimator {
 public:
  using Sink = std::function<void(std::span<const float>)>;

  // What lies below `highest_hz` is kept, and what would fold into it is 70 dB down.
  Decimator(int sample_rate, double highest_hz, Sink sink);

  int sample_rate() const { return sample_rate_; }  // Of the output.

  void Push(std::span<const float> samples);

  // Emits the rest, as if the last sample went on. Call once.
  void Finish();

 private:
  void Filter(std::span<const float> samples);

  size_t factor_ = 1;
  int sample_rate_;
  Sink sink_;
  size_t reach_ = 0;           // Of the filter, in outputs on either side.
  std::vector<float> taps_;    // [phase][2 * reach_ + 1]
  std::vector<float> phases_;  // [phase][held_ and room]: every factor_th input, from each start.
  size_t held_ = 0;
  std::vector<float> unsplit_;  // Inputs too few to give each phase one.
  std::vector<float> out_;
  float last_ = 0;
};

}  // namespace barkprint
