#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "client/net/http_session.h"
#include "core/base/error.h"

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
  double seconds = 0;  // That aired.
  // A DASH period may start or end within it. The rest of its audio never aired.
  double skipped_seconds = 0;
  bool is_cut = false;
  MediaResource media;
  std::optional<MediaResource> header;  // What a decoder must read first.
  bool after_discontinuity = false;
  bool missing = false;
  std::optional<double> time;  // When it aired, in seconds since 1970, as the list states.
};

struct SegmentList {
  std::deque<MediaSegment> segments;
  double target_seconds = 6;
  bool ended = false;
  std::string moved_to;  // Where the next list is, if it says so.
  // Where a live DASH manifest's clock can be read, the best first.
  struct TimeSource {
    std::string url;  // Empty if `time` is given.
    std::optional<double> time;
    bool in_date_header = false;
  };
  std::vector<TimeSource> time_sources;
  size_t url_bytes = 0;

  // Throws kUnavailable past the limits that docs/streams.md states.
  void Add(MediaSegment segment) {
    constexpr size_t kMostSegments = 100'000;
    constexpr size_t kMostUrlBytes = 32 << 20;
    const auto bytes_of = [](const MediaResource& one) {
      return one.url.size() + one.key_url.size();
    };
    url_bytes += bytes_of(segment.media) + (segment.header ? bytes_of(*segment.header) : 0);
    if (segments.size() == kMostSegments || url_bytes > kMostUrlBytes)
      throw Unavailable("the playlist has more than 100,000 segments, or 32 MiB of URLs");
    segments.push_back(std::move(segment));
  }
};

// Of the variants of one stream, the least is taken: the least traffic that carries the sound well.
inline std::pair<bool, int64_t> CostOfBandwidth(int64_t bits_per_second) {
  constexpr int64_t kEnough = 48'000;
  return {bits_per_second < kEnough,
          bits_per_second < kEnough ? -bits_per_second : bits_per_second};
}

}  // namespace barkprint::inline net
