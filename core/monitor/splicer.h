#pragma once

#include <functional>
#include <optional>

#include "core/fingerprint/piece.h"

namespace barkprint::inline monitor {

// Puts the pieces of sources that follow each other, such as a logger's files, on one clock. A
// source need not start on a whole second of that clock.
class Splicer {
 public:
  using Sink = std::function<void(const Piece&)>;

  explicit Splicer(Sink sink) : sink_(std::move(sink)) {}

  // `first_tick` is where the piece starts on the clock. Where it overlaps a second that was
  // passed on already, that part is dropped. Strengths and variants are dropped too.
  void Push(const Piece& piece, int64_t first_tick);
  void Finish();

 private:
  void Copy(const Piece& piece, int from, int to, int count);

  Sink sink_;
  std::optional<Piece> open_;
  int most_copied_ = 0;  // Into the open piece, from the source that speaks for all of it.
};

}  // namespace barkprint::inline monitor
