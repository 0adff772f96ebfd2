#pragma once

namespace barkprint::inline calendar {

// Excel counts days from the end of 1899.
inline constexpr int kExcelDayOf1970 = 25569;

}  // namespace barkprint::inline calendar
