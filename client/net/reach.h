#pragma once

#include <string>

namespace barkprint::inline net {

// Where a request may go. What a public address names must be public too, or any station could make
// a worker ask its own network.
enum class Reach { kAnywhere, kPublic };

// `host` is a numeric address, or a name that only a proxy resolves. Loopback, private, link-local
// and other special addresses are not public, and nor is localhost.
bool IsPublic(const std::string& host);

}  // namespace barkprint::inline net
