#pragma once

namespace barkprint::inline calendar {

// Excel counts days from the end of 1899, and in some workbooks from 1904.
inline constexpr int kExcelDayOf1970 = 25569;
inline constexpr int kMacDayOf1970 = 24107;

}  // namespace barkprint::inline calendar
