#pragma once

#include <deque>
#include <future>

#include "core/pursuit/atom_file.h"

namespace barkprint::inline pursuit {

inline constexpr int kUsualAtomQuality = 5;

// Interleaved samples to the bytes of a .bpa file, on all cores and in bounded memory.
class AtomEncoder {
 public:
  // At the usual quality, each 5 s of a channel get 99.5% of their energy or 10,000 atoms. A step
  // up, to 10 at most, halves what is left and allows 1.41 times the atoms.
  AtomEncoder(const AtomFileHeader& audio, int quality, std::function<void(std::string_view)> sink);

  void Push(std::span<const float> frames);
  void Finish();

 private:
  struct Job {
    int64_t frames;
    std::future<std::string> packed;
  };

  void StartBlock(size_t frames, bool last);
  void TakeOldest();

  AtomFileHeader header_;
  int quality_;
  std::function<void(std::string_view)> sink_;
  std::vector<std::vector<float>> waiting_;  // For each channel, from the next block's start.
  std::vector<float> previous_;
  int64_t frames_ = 0;
  bool is_first_ = true;
  std::deque<Job> jobs_;  // One for each channel of each block.
  AtomBlock block_;
};

}  // namespace barkprint::inline pursuit
