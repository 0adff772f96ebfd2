#pragma once

#include <optional>
#include <string>
#include <vector>

#include "barkprint/v1/resources.pb.h"
#include "client/remote/connection.h"
#include "core/base/details.h"

namespace barkprint::inline remote {

// Nothing also if the node that answers may be behind its cluster.
std::optional<v1::Track> FindLatestTrack(const Connection& connection, const std::string& id);

// The tracks, of any account, that have this id or a hash that starts with these 8 or more digits.
// Throws kInvalidInput unless they all have one id.
std::vector<v1::Track> TracksNamed(const Connection& connection, const std::string& id);

// The track with this id, or the one whose hash starts with these 8 or more digits, or the one
// with this ISRC. Throws kNotFound if there is none, and kInvalidInput if there are several.
v1::Track LookUpTrack(const Connection& connection, const std::string& id);

// Sets these details, and no others. An empty value clears one.
v1::Track UpdateTrack(const Connection& connection, const std::string& id, const Details& details);

}  // namespace barkprint::inline remote
