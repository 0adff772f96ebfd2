#pragma once

#include <array>
#include <deque>
#include <span>
#include <vector>

namespace barkprint::inline describe {

inline constexpr int kContextFeatures = 30;

// What the last 4 s of subframes say, beyond their modulation: whether there are pauses, a beat, a
// bass and partials that hold still. These tell rap from talk, and crowds from both.
class SoundContext {
 public:
  static constexpr size_t kBins = 109;

  void Add(std::span<const float> powers, std::span<const float> logs);

  // Call after at least one Add.
  void AppendTo(std::vector<double>& features) const;

 private:
  static constexpr size_t kBands = 4;
  static constexpr size_t kLags = 3;

  struct Subframe {
    std::array<float, kBands> levels;
    std::array<float, kLags> likeness;  // Of its fine structure to that of earlier ones.
  };
  using Detail = std::array<float, 64>;  // Of unit length.

  std::deque<Subframe> subframes_;
  std::deque<Detail> details_;
};

}  // namespace barkprint::inline describe
