#pragma once

#include <string>

#include "client/net/segment_list.h"

namespace barkprint::inline net {

// Of XML Schema's dateTime, which is in UTC if it names no zone. In seconds since 1970.
std::optional<double> SecondsOfDateTime(const std::string& text);

// The segments of a DASH manifest's main audio, or of that in `language`. Of a live one, those that
// are there at `now`, in seconds since 1970. Throws kUnavailable with the cause.
SegmentList ParseDashManifest(const std::string& text, const std::string& url,
                              const std::string& language, double now);

}  // namespace barkprint::inline net
