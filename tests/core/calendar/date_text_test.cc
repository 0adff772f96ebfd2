#include "core/calendar/date_text.h"

#include <gtest/gtest.h>

#include "core/base/error.h"
#include "core/calendar/time_zone.h"

namespace barkprint {
namespace {

constexpr Micros kAnHour = 3600 * kMicrosPerSecond;

Micros Midnight(const std::string& text) { return TimeZone("UTC").Parse(text).first; }

TEST(DateText, ReadsDays) {
  for (const char* text : {"2026-03-02", "2026-03-02 00:00:00", "46083", "2.3.26", "02/03/2026",
                           "2-Mar-26", "March 2, 2026"})
    EXPECT_EQ(ParseDay(text, DateOrder::kDayFirst), Midnight("2026-03-02")) << text;
  EXPECT_EQ(ParseDay("3/2/26 12:00 AM", DateOrder::kMonthFirst), Midnight("2026-03-02"));
  for (const char* text :
       {"02/03/2026", "26-03-02", "2026-03", "2026-03-02 09:00", "2026-02-30", ""})
    EXPECT_THROW(ParseDay(text, DateOrder::kUnknown), Error) << text;
}

TEST(DateText, AColumnShowsItsOrder) {
  EXPECT_EQ(OrderOf({"02/03/2026", "13/03/2026"}), DateOrder::kDayFirst);
  EXPECT_EQ(OrderOf({"02.03.2026"}), DateOrder::kDayFirst);
  EXPECT_EQ(OrderOf({"3/2/26", "3/13/26"}), DateOrder::kMonthFirst);
  EXPECT_EQ(OrderOf({"3/2/26", "2026-03-13"}), DateOrder::kUnknown);
  EXPECT_EQ(OrderOf({"13/2/26", "3/13/26"}), DateOrder::kUnknown);
}

TEST(DateText, ReadsTimesOfDay) {
  for (const char* text : {"18:00", "18:00:00", "6:00 PM", "6\u202Fp.m.", "6pm", "1800", "18.00",
                           "18h", "18h00", "0.7500", "1899-12-30 18:00:00"})
    EXPECT_EQ(ParseTimeOfDay(text), 18 * kAnHour) << text;
  EXPECT_EQ(ParseTimeOfDay("12:00 AM"), 0);
  EXPECT_EQ(ParseTimeOfDay("600"), 6 * kAnHour);
  EXPECT_EQ(ParseTimeOfDay("26:00"), 26 * kAnHour);
  for (const char* text : {"0.25", "0.5", "18", "13 pm", "18:60", "48:00", "noon", "18:00 CET"})
    EXPECT_THROW(ParseTimeOfDay(text), Error) << text;
}

TEST(DateText, AWindowFollowsTheClocks) {
  const auto hours = [](const char* day, double from, double to) {
    return ToSeconds(TimeZone("Europe/Berlin")
                         .WhileClocksShow({Midnight(day) + ToMicros(3600 * from),
                                           Midnight(day) + ToMicros(3600 * to)})
                         .size()) /
           3600;
  };
  EXPECT_EQ(hours("2026-03-28", 22, 30), 7);
  EXPECT_EQ(hours("2026-03-29", 2, 3), 0);
  EXPECT_EQ(hours("2026-10-25", 1, 2), 1);
  EXPECT_EQ(hours("2026-10-25", 2, 3), 2);
  EXPECT_EQ(hours("2026-10-25", 0, 24), 25);
}

}  // namespace
}  // namespace barkprint
