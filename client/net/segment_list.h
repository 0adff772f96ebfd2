#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/net/http_session.h"

// What an HLS playlist or a DASH manifest lists. A URL that is not HTTP or HTTPS is empty.

namespace barkprint::inline net {

// Bytes to fetch, and how they are encrypted.
struct MediaResource {
  std::string url;
  std::optional<ByteRange> range;
  std::string key_url;  // For AES-128. Empty if they are not encrypted.
  std::string iv;

  bool operator==(const MediaResource&) const = default;
};

struct MediaSegment {
  // Its place in the stream, in any unit that stays the same from one list to the next.
  double first = 0;
  double end = 0;
  double seconds = 0;
  MediaResource media;
  std::optional<MediaResource> header;  // What a decoder must read first.
  bool after_discontinuity = false;
  bool missing = false;
  std::optional<double> time;  // When it aired, in seconds since 1970, as the list states.
};

struct SegmentList {
  std::vector<MediaSegment> segments;
  double target_seconds = 6;
  bool ended = false;
};

// Of the variants of one stream, the least is taken: the least traffic that carries the sound well.
inline std::pair<bool, int64_t> CostOfBandwidth(int64_t bits_per_second) {
  constexpr int64_t kEnough = 48'000;
  return {bits_per_second < kEnough,
          bits_per_second < kEnough ? -bits_per_second : bits_per_second};
}

}  // namespace barkprint::inline net
