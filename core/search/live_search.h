#pragma once

#include "core/fingerprint/glimpses.h"
#include "core/search/identify.h"

namespace barkprint::inline search {

// Identifies a sound from one glimpse after another. Each takes a share of the risk, and the shares
// add up to one however many there are. One thread at a time.
class LiveSearch {
 public:
  // `index` must outlive the search.
  LiveSearch(const WholeIndex& index, SearchOptions options)
      : index_(index), options_(std::move(options)) {}

  // What the glimpse holds, with offsets from the start of the whole sound.
  Identification Look(const Glimpse& glimpse, SearchStats& stats);

  // Whether enough has been heard of the best match to answer before the sound ends.
  bool IsSettled(const Glimpse& glimpse, const Identification& found) const;

 private:
  WholeIndex index_;
  SearchOptions options_;
  double looks_ = 0;
};

}  // namespace barkprint::inline search
