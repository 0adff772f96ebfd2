#include "client/input/sheet_values.h"

#include <gtest/gtest.h>

#include "core/calendar/time_zone.h"
#include "core/base/error.h"

namespace barkprint {
namespace {

constexpr Micros kHour = 3600 * kMicrosPerSecond;

Micros Day(const std::string& text) { return TimeZone("UTC").Parse(text).first; }

TEST(SheetValues, ReadsDays) {
  for (const char* text : {"2026-03-02", "2026-03-02 00:00:00", "46083", "2.3.26", "02/03/2026",
                           "2-Mar-26", "March 2, 2026"})
    EXPECT_EQ(ParseDay(text, DateOrder::kDayFirst), Day("2026-03-02")) << text;
  EXPECT_EQ(ParseDay("3/2/26 12:00 AM", DateOrder::kMonthFirst), Day("2026-03-02"));
  for (const char* text :
       {"02/03/2026", "26-03-02", "2026-03", "2026-03-02 09:00", "2026-02-30", ""})
    EXPECT_THROW(ParseDay(text, DateOrder::kUnknown), Error) << text;
}

TEST(SheetValues, AColumnShowsItsOrder) {
  EXPECT_EQ(OrderOf({"02/03/2026", "13/03/2026"}), DateOrder::kDayFirst);
  EXPECT_EQ(OrderOf({"02.03.2026"}), DateOrder::kDayFirst);
  EXPECT_EQ(OrderOf({"3/2/26", "3/13/26"}), DateOrder::kMonthFirst);
  EXPECT_EQ(OrderOf({"3/2/26", "2026-03-13"}), DateOrder::kUnknown);
  EXPECT_EQ(OrderOf({"13/2/26", "3/13/26"}), DateOrder::kUnknown);
}

TEST(SheetValues, ReadsTimesOfDay) {
  for (const char* text : {"18:00", "18:00:00", "6:00 PM", "6\u202Fp.m.", "6pm", "1800", "18.00",
                           "18h", "18h00", "0.7500", "1899-12-30 18:00:00"})
    EXPECT_EQ(ParseTimeOfDay(text), 18 * kHour) << text;
  EXPECT_EQ(ParseTimeOfDay("12:00 AM"), 0);
  EXPECT_EQ(ParseTimeOfDay("600"), 6 * kHour);
  EXPECT_EQ(ParseTimeOfDay("26:00"), 26 * kHour);
  for (const char* text : {"0.25", "0.5", "18", "13 pm", "18:60", "48:00", "noon", "18:00 CET"})
    EXPECT_THROW(ParseTimeOfDay(text), Error) << text;
}

TEST(SheetValues, ReadsAmounts) {
  for (const char* text : {"1200.5", "1,200.50", "1.200,50 €", "CHF 1'200.50", "Fr. 1’200.50",
                           "$1,200.50", "1\u00A0200,50"})
    EXPECT_EQ(ParseAmount(text).value, 1200.5) << text;
  EXPECT_EQ(ParseAmount("1,200").value, 1200);
  EXPECT_EQ(ParseAmount("-€80,-").value, -80);
  EXPECT_EQ(ParseAmount("80 EUR").currency, "eur");
  for (const char* text : {"free", "1,2,3", "0.125", "1.200.50", "(80)", ".50", ",50", "1e3",
                           "80 + 5", "#DIV/0!", "15%", "1.2k"})
    EXPECT_THROW(ParseAmount(text), Error) << text;
}

TEST(SheetValues, AWindowFollowsTheClocks) {
  const auto hours = [](const char* day, double from, double to) {
    return ToSeconds(TimeZone("Europe/Berlin")
                         .WhileClocksShow(
                             {Day(day) + ToMicros(3600 * from), Day(day) + ToMicros(3600 * to)})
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
