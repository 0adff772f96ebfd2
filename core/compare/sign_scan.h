#pragma once

#include <vector>

#include "core/compare/sign_run.h"

// The coarse comparison: a pattern slides along a backdrop, by XOR and population count.

namespace barkprint::inline compare {

// The strong, live bits of a stretch of signs.
class Pattern {
 public:
  // `rate` is backdrop ticks per tick of `signs`.
  explicit Pattern(const SignRun& signs, double rate = 1);

  int64_t ticks() const { return ticks_; }

 private:
  friend class Backdrop;
  friend class SignLanes;

  int64_t ticks_;
  int64_t compared_bits_ = 0;
  int64_t glanced_bits_ = 0;
  std::vector<uint64_t> words_;
  std::vector<uint64_t> mask_;
};

struct CoarsePlace {
  int64_t tick = 0;  // Of the backdrop, under the pattern's first tick.
  double score = 0;  // As PlainScore.
};

double CoarseScore(int64_t compared_bits, int64_t disagreements);

// Signs with random bits wherever they are not live, and beyond their ends. That spares a second
// mask: random bits favor no place.
class Backdrop {
 public:
  explicit Backdrop(const SignRun& signs);

  TickRange range() const { return {first_, first_ + std::ssize(bits_)}; }

  // The ticks that `pattern` can start at and still share `least_overlap` ticks with the backdrop.
  TickRange Starts(const Pattern& pattern, int64_t least_overlap) const;

  // The backdrop's words over `ticks`, for trying many patterns on.
  class Words {
   public:
    // The best of the places in `starts`, all of which lie within the words with their pattern.
    CoarsePlace Best(const Pattern& pattern, const TickRange& starts) const {
      return Best(pattern, starts, 1, pattern.compared_bits_);
    }

    // The same by every other word of the pattern, in half the time.
    CoarsePlace Glance(const Pattern& pattern, const TickRange& starts) const {
      return Best(pattern, starts, 2, pattern.glanced_bits_);
    }

   private:
    friend class Backdrop;
    CoarsePlace Best(const Pattern& pattern, const TickRange& starts, size_t step,
                     int64_t compared_bits) const;

    int64_t first_ = 0;
    std::vector<uint64_t> words_;
  };
  Words WordsOver(const TickRange& ticks) const;

  // A word for each tick. They lie in `padded` if they reach beyond the backdrop.
  const uint32_t* BitsOver(const TickRange& ticks, std::vector<uint32_t>& padded) const;

 private:
  int64_t first_;
  std::vector<uint32_t> bits_;
};

}  // namespace barkprint::inline compare
