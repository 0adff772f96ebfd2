#pragma once

#include <optional>
#include <span>
#include <vector>

namespace barkprint::inline worker {

// The loudness of a stream's last two minutes, by which resent audio is recognized.
class HeardAudio {
 public:
  explicit HeardAudio(int sample_rate)
      : hop_(sample_rate / kHopsPerSecond), sample_rate_(sample_rate) {}

  void Add(std::span<const float> samples);
  void Clear() { *this = HeardAudio(sample_rate_); }

  // Seconds before the end of what was heard.
  struct Bounds {
    double least;
    double expected;
    double most;
  };

  // If `samples` start with audio that was heard, where. Music repeats itself, so the place
  // nearest to the expected one is preferred.
  std::optional<double> FindStart(std::span<const float> samples, const Bounds& bounds) const;

  // For how long `samples` are the very audio that this started with.
  double SecondsInCommon(std::span<const float> samples) const;

 private:
  static constexpr int kHopsPerSecond = 200;

  std::vector<float> Loudness() const;

  int hop_;
  int sample_rate_;
  std::vector<float> energies_;  // Of each whole hop.
  float energy_ = 0;             // Of the hop that is being filled.
  int filled_ = 0;
};

}  // namespace barkprint::inline worker
