#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/url_text.h"

namespace barkprint::inline net {

// With what people and playlists leave unescaped escaped: spaces, and an @ in a password.
std::string EscapedUrl(std::string_view url);

// `reference` as seen from the HTTP URL `base`. Empty unless that gives an HTTP or HTTPS URL.
std::string ResolvedUrl(const std::string& reference, const std::string& base);

// In lower case. Empty if the URL is malformed.
std::string HostOfUrl(const std::string& url);

// Whether `hosts` is empty, or names the URL's host, as in "radio.example" or "*.radio.example". An
// RTSP server could redirect FFmpeg anywhere, so a list allows none.
bool IsAllowed(const std::string& url, const std::vector<std::string>& hosts);

std::string PercentDecoded(const std::string& text);

int PortOf(const std::string& url);

// As the URL has it, not decoded. Empty if there is none.
std::string QueryParameter(const std::string& url, const std::string& name);

// `url` with the user and password of `own`, unless it has some.
std::string WithLoginOf(const std::string& own, const std::string& url);

// Whether `url` has the origin of `own`, or its HTTPS form.
bool IsOwnOrigin(const std::string& own, const std::string& url);

// The scheme, the host and the port.
std::string OriginOf(const std::string& url);

}  // namespace barkprint::inline net
