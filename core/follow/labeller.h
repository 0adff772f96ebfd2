#pragma once

#include <deque>
#include <span>
#include <vector>

#include "core/follow/step.h"

namespace barkprint::inline follow {

// What a stretch of a query holds of a recording.
enum class Label : uint8_t {
  kItself,
  kCovered,  // All of it, under louder sound.
  kPart,     // Only some of its layers, such as its bed, its voice or a sample.
  kAbsent
};
inline constexpr size_t kLabels = 4;

inline bool IsWhole(Label label) { return label <= Label::kCovered; }

// Labels a row of steps with the model that tools/fit_labels.py has fitted. A network scores each
// step by itself and its surroundings, and a hidden Markov model then picks the best path.
class Labeller {
 public:
  void Append(std::span<const Step> steps);
  // Not after Forget.
  void Prepend(std::span<const Step> steps);

  // Keeps only what appending `more` steps would need.
  void Forget(bool more);

  std::vector<Label> Labels() const;

  // How many of these steps the model expects to hold the whole recording, a part, and nothing.
  struct Expected {
    double whole = 0;
    double part = 0;
    double absent = 0;
  };
  Expected ExpectedSteps(size_t first, size_t end) const;

 private:
  static constexpr size_t kUnits = 64;
  using Units = std::array<float, kUnits>;
  using Scores = std::array<float, kLabels>;  // Logs of probabilities.
  struct Model;

  static const Model& model();
  static Units Encode(const Step& step);
  // Of the steps from `first` to `end` of units_.
  void Score(int64_t first, int64_t end);

  std::deque<Units> units_;  // Of the last steps.
  std::deque<Scores> scores_;
  std::deque<bool> heard_;
};

}  // namespace barkprint::inline follow
