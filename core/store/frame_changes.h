#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/fingerprint/piece.h"

namespace barkprint::inline store {

// Neighboring frames are much alike, so the catalog stores a frame as its change from the one
// before. docs/formats.md gives the layout. Both functions take an encoded piece, and leave its
// frame, if it has one, in `latest`.

// The piece with that section in place of its frame, where that is shorter.
std::string WithFrameChange(std::string piece, std::optional<Frame>& latest);

// Returns whether the piece has a change. Throws kInvalidInput for a malformed one.
bool FollowFrame(std::string_view piece, std::optional<Frame>& latest);

}  // namespace barkprint::inline store
