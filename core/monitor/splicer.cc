#include "core/monitor/splicer.h"

#include <algorithm>

#include "core/fingerprint/carriers.h"
#include "core/fingerprint/ticks.h"

namespace barkprint::inline monitor {
namespace {

// Both are listed by how distinct they are, and so is the result.
std::vector<Peak> Interleaved(const std::vector<Peak>& a, const std::vector<Peak>& b) {
  std::vector<Peak> all;
  for (size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    const bool from_a = j == b.size() || (i < a.size() && i * b.size() <= j * a.size());
    all.push_back(from_a ? a[i++] : b[j++]);
  }
  return all;
}

}  // namespace

void Splicer::Push(const Piece& piece, int64_t first_tick) {
  for (int from = 0; from < piece.ticks;) {
    const int64_t number = SecondOf(first_tick + from);
    const auto to = static_cast<int>(first_tick + from - number * kTicksPerSecond);
    const int count = std::min(piece.ticks - from, kTicksPerSecond - to);
    // What a seam lacks within a second is too little for a gap.
    if (open_ && number == open_->number + 1) open_->ticks = kTicksPerSecond;
    if (open_ && number > open_->number) Finish();
    if (!open_) open_ = Piece{.number = number, .ticks = 0};
    if (number == open_->number) Copy(piece, from, to, count);
    from += count;
  }
}

void Splicer::Copy(const Piece& piece, int from, int to, int count) {
  Piece& open = open_.value();
  const bool speaks_for_all = count > most_copied_;
  most_copied_ = std::max(most_copied_, count);
  open.ticks = std::max(open.ticks, to + count);
  if (speaks_for_all) {
    open.level_db = piece.level_db;
    open.sound = piece.sound;
    open.features.frame = piece.features.frame;
  }
  if (const std::optional<Signs>& signs = piece.features.signs) {
    Signs& joined = open.features.signs ? *open.features.signs : open.features.signs.emplace();
    std::copy_n(signs->bits.begin() + from, count, joined.bits.begin() + to);
    if (speaks_for_all) joined.live = signs->live;
  }
  MoveCarriers(piece, {from, to, count}, open);
  if (!piece.peaks) return;
  std::vector<Peak> moved;
  for (Peak peak : *piece.peaks) {
    if (peak.tick < from || peak.tick >= from + count) continue;
    peak.tick = static_cast<uint8_t>(peak.tick - from + to);
    moved.push_back(peak);
  }
  open.peaks = Interleaved(open.peaks.value_or(std::vector<Peak>()), moved);
}

void Splicer::Finish() {
  // Two sources' seconds may both have most of their peaks in this one.
  if (open_ && open_->peaks && open_->peaks->size() > kQueryPeaksPerSecond)
    open_->peaks->resize(kQueryPeaksPerSecond);
  if (open_) sink_(*open_);
  open_.reset();
  most_copied_ = 0;
}

}  // namespace barkprint::inline monitor
