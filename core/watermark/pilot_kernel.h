#pragma once

#include <cstdint>
#include <span>

namespace barkprint::inline watermark {

inline constexpr int kBlockRows = 80;

// Adds to `out` the `chosen` ones of `columns`, each of kBlockRows values, in the widest vector
// instructions that the processor has.
void AddColumns(const int16_t* columns, std::span<const uint16_t> chosen, int16_t* out);

}  // namespace barkprint::inline watermark
