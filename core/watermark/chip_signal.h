#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace barkprint::inline watermark {

// Both of the paper's methods spread their bits over keyed chips. A chip is a pulse of two chips'
// length, so a run of them is noise with little above half their rate.

// The run, repeated, at `position` chips from its start.
float ChipSignal(std::span<const int8_t> chips, double position);

// How much of each chip's pulse `samples` hold. They start `first` chips into the run.
std::vector<float> MatchChips(std::span<const float> samples, double chips_per_sample,
                              double first = 0);

// Sums of keyed signs times values that unmarked audio gives.
struct Correlation {
  double sum = 0;
  double squares = 0;

  void Add(double value) {
    sum += value;
    squares += value * value;
  }

  // In standard deviations. Unmarked audio exceeds z with a chance below exp(-z * z / 2).
  double score() const;
};

}  // namespace barkprint::inline watermark
