#include "core/calendar/iso_week.h"

#include <gtest/gtest.h>

#include "core/calendar/time_zone.h"
#include "tests/support/expect_error.h"

namespace barkprint {
namespace {

TEST(IsoWeek, EveryDayLiesInTheWeekThatItNames) {
  EXPECT_EQ(DateShown(ParseWeek("2026-W01")), "2025-12-29");
  EXPECT_EQ(DateShown(ParseWeek("2026-W53")), "2026-12-28");
  for (Micros day = 18000 * kMicrosPerDay; day < 22000 * kMicrosPerDay; day += kMicrosPerDay) {
    const Micros monday = ParseWeek(WeekShown(day));
    ASSERT_TRUE(monday <= day && day < monday + 7 * kMicrosPerDay) << DateShown(day);
  }
  for (const char* text : {"2025-W53", "2026-W00", "2026-49", ""})
    EXPECT_THAT([&] { ParseWeek(text); }, FailsWith(ErrorCode::kInvalidInput, "no week"));
}

}  // namespace
}  // namespace barkprint
