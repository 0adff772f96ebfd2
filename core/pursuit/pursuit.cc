#include "core/pursuit/pursuit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/pursuit/atom_kernels.h"

namespace barkprint::inline pursuit {
namespace {

constexpr float kDescent = 0.45F;      // Of the threshold, from round to round.
constexpr float kNearlyBest = 0.9F;    // Such an atom is not put back in line.
constexpr double kLeastShare = 1e-13;  // Of the energy. Below it, rounding errors are all there is.
constexpr int kChangeBlock = 64;       // In samples.

struct Candidate {
  float energy;  // When it was last measured.
  Atom atom;

  bool operator<(const Candidate& other) const { return energy < other.energy; }
};

class Pursuit {
 public:
  Pursuit(std::span<const float> samples, const PursuitOptions& options)
      : options_(options),
        rest_(std::ssize(samples)),
        changed_(rest_.with_margins().size() / kChangeBlock + 2, 1),
        windowed_(size_t{2} * kAtomReach),
        spectrum_(kAtomReach + 16),
        energies_(kAtomReach + 32) {
    std::ranges::copy(samples, rest_.samples().begin());
    for (const float sample : samples) result_.energy += double{sample} * sample;
    result_.left_energy = result_.energy;
    for (int octave = 1; octave <= kOctaves; ++octave)
      most_of_frame_.emplace_back(FramesIn(rest_.length(), octave));
  }

  Decomposition Run() {
    if (IsDone()) return result_;
    threshold_ = ListCandidates(/*only_measure=*/true);
    while (!IsDone() && threshold_ > kLeastShare * result_.energy) {
      threshold_ *= kDescent;
      ListCandidates(/*only_measure=*/false);
      TakeCandidates();
    }
    return std::move(result_);
  }

 private:
  bool IsDone() const {
    return result_.atoms.size() >= options_.most_atoms ||
           result_.left_energy <=
               std::max(options_.left_share * result_.energy, options_.left_energy);
  }

  size_t FirstSampleOf(const Atom& atom) const {
    return rest_.StartOf(atom) - rest_.with_margins().data();
  }

  // Returns the most energy that an atom has.
  float ListCandidates(bool only_measure) {
    const std::span<const float> samples = rest_.with_margins();
    energy_before_.assign(samples.size() + 1, 0);
    for (size_t i = 0; i < samples.size(); ++i)
      energy_before_[i + 1] = energy_before_[i] + double{samples[i]} * samples[i];
    changes_before_.resize(changed_.size());
    std::exclusive_scan(changed_.begin(), changed_.end(), changes_before_.begin(), 0);
    candidates_.clear();
    float most = 0;
    for (int octave = kOctaves; octave >= 1; --octave) {
      std::vector<float>& most_of = most_of_frame_[octave - 1];
      for (Atom atom{.octave = octave}; atom.frame < std::ssize(most_of); ++atom.frame) {
        const size_t first = FirstSampleOf(atom);
        const size_t end = first + size_t{2} * atom.scale();
        // No atom takes more energy than its frame has.
        float& bound = most_of[atom.frame];
        if (changes_before_[end / kChangeBlock + 1] > changes_before_[first / kChangeBlock])
          bound = static_cast<float>(energy_before_[end] - energy_before_[first]);
        if (bound <= (only_measure ? most : threshold_)) continue;
        bound = Measure(atom);
        most = std::max(most, bound);
        if (!only_measure && bound > threshold_) ListPeaks(atom);
      }
    }
    std::ranges::fill(changed_, 0);
    return most;
  }

  float Measure(const Atom& frame) {
    const Octave& octave = Octave::Of(frame.octave);
    Multiply(rest_.StartOf(frame), octave.window.data(), std::max(16, 2 * frame.scale()),
             windowed_.data());
    octave.fft(windowed_.data(), spectrum_.data());
    return ScaledEnergies(spectrum_.data(), octave.cosine_gains.data(), octave.sine_gains.data(),
                          octave.cosine_gains.size(), &energies_[1]);
  }

  void ListPeaks(Atom atom) {
    for (atom.bin = 0; atom.bin <= atom.scale(); ++atom.bin) {
      const float* energy = &energies_[1 + atom.bin];
      if (energy[0] > threshold_ && energy[0] > energy[-1] && energy[0] >= energy[1])
        candidates_.push_back({energy[0], atom});
    }
  }

  void TakeCandidates() {
    std::make_heap(candidates_.begin(), candidates_.end());
    while (!candidates_.empty() && !IsDone()) {
      std::pop_heap(candidates_.begin(), candidates_.end());
      Atom atom = candidates_.back().atom;
      candidates_.pop_back();
      atom.amplitude = rest_.Project(atom);
      if (!(atom.energy() > threshold_)) continue;
      if (candidates_.empty() || atom.energy() >= kNearlyBest * candidates_.front().energy) {
        Take(atom);
      } else {
        candidates_.push_back({atom.energy(), atom});
        std::push_heap(candidates_.begin(), candidates_.end());
      }
    }
  }

  void Take(Atom atom) {
    const Complex best = atom.amplitude;
    if (options_.quantize) atom.amplitude = options_.quantize(best);
    if (atom.energy() == 0) return;
    rest_.Add(atom, -1);
    result_.left_energy -= std::norm(best) - std::norm(best - atom.amplitude);
    result_.atoms.push_back(atom);
    const size_t first = FirstSampleOf(atom);
    std::fill(&changed_[first / kChangeBlock],
              &changed_[(first + size_t{2} * atom.scale()) / kChangeBlock + 1], 1);
  }

  const PursuitOptions& options_;
  AtomSignal rest_;
  Decomposition result_;
  float threshold_ = 0;
  std::vector<Candidate> candidates_;
  std::vector<std::vector<float>>
      most_of_frame_;             // [octave][frame]: no atom there has more energy.
  std::vector<uint8_t> changed_;  // For each block, since the last list.
  std::vector<int> changes_before_;
  std::vector<double> energy_before_;
  AlignedVector<float> windowed_;
  AlignedVector<Complex> spectrum_;
  std::vector<float> energies_;  // From the bin before the first.
};

}  // namespace

Decomposition Decompose(std::span<const float> samples, const PursuitOptions& options) {
  return Pursuit(samples, options).Run();
}

}  // namespace barkprint::inline pursuit
