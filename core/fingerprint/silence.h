#pragma once

namespace barkprint {

// A piece below this level is dead air, which is usually hiss.
inline constexpr float kSilenceDb = -50;

}  // namespace barkprint
