#pragma once

#include <cstdint>

#include "core/fingerprint/piece_codec.h"
#include "core/fingerprint/ticks.h"

namespace barkprint {

// A recording's number within one data directory. Never used twice, so a replaced recording has a
// new key.
using TrackKey = uint32_t;

// Where the search reads the catalog's fingerprints. Any thread may call it.
class FingerprintSource {
 public:
  virtual ~FingerprintSource() = default;

  // The pieces numbered `first` to `end` - 1 that exist: none if the track is gone.
  virtual Fingerprint Read(TrackKey track, int64_t first, int64_t end) const = 0;

  // The same, for a caller that needs only some parts. The others may be left out.
  virtual Fingerprint ReadParts(TrackKey track, int64_t first, int64_t end,
                                PieceParts /*parts*/) const {
    return Read(track, first, end);
  }

  // Whether it is an advert or a jingle, which may share its music with others.
  virtual bool IsSpot(TrackKey track) const = 0;

  // Those that hold any of `ticks`.
  Fingerprint ReadOver(TrackKey track, const TickRange& ticks,
                       PieceParts parts = PieceParts::kAll) const {
    return ReadParts(track, SecondOf(ticks.first), SecondOf(ticks.end - 1) + 1, parts);
  }
};

}  // namespace barkprint
