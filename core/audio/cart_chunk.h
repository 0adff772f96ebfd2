#pragma once

#include "core/audio/byte_source.h"
#include "core/base/details.h"

namespace barkprint {

// The title and artist in the cart chunk (AES46) that playout systems put before a WAV file's
// audio. It only peeks.
Details CartDetails(ByteSource& source);

}  // namespace barkprint
