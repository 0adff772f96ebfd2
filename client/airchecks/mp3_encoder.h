#pragma once

#include <optional>
#include <string>

#include "client/airchecks/aircheck_cut.h"

namespace barkprint::inline airchecks {

// As a small MP3 file, which every browser plays. Nothing if none of it was recorded.
std::optional<std::string> Mp3Of(const AircheckCut& cut);

}  // namespace barkprint::inline airchecks
