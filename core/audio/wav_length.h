#pragma once

#include "core/audio/byte_source.h"

namespace barkprint {

bool IsWav(std::string_view head);

// Whether a WAV's samples end where its header says. Programs that write to a pipe cannot know the
// length, and one over 4 GiB does not fit the field. Leaves `source` at its start.
bool WavLengthIsRight(ByteSource& source);

}  // namespace barkprint
