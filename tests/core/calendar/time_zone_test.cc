#include "core/calendar/time_zone.h"

#include "tests/support/expect_error.h"

namespace barkprint {
namespace {

std::string InUtc(Micros time) { return TimeZone("UTC").Rfc3339(time); }

TEST(TimeText, ReadsTheUsualWaysOfTypingADay) {
  const TimeZone berlin("Europe/Berlin");
  for (const char* text :
       {"2026-03-29", "2026/3/29", "20260329", "29.03.2026", "29/3/2026", "3/29/2026",
        "29 March 2026", "29-Mar-2026", "Sunday, March 29th, 2026", " mar 29 2026 "}) {
    EXPECT_EQ(InUtc(berlin.Parse(text).first), "2026-03-28T23:00:00.000Z") << text;
    EXPECT_EQ(berlin.Parse(text).size(), ToMicros(23 * 3600)) << text;
  }
  EXPECT_EQ(InUtc(berlin.Parse("2026-02").end), "2026-02-28T23:00:00.000Z");
  EXPECT_EQ(berlin.Parse("yesterday").end, berlin.Parse("today").first);
}

TEST(TimeText, ReadsTimesOfDayAndOffsets) {
  const TimeZone berlin("Europe/Berlin");
  for (const char* text :
       {"2026-07-01 18:00", "2026-07-01T16:00:00Z", "2026-07-01T12:00:00.000-04:00",
        "1 July 2026, 6 pm", "2026-07-01 21:30 +0530"}) {
    EXPECT_EQ(berlin.Rfc3339(berlin.Parse(text).first), "2026-07-01T18:00:00.000+02:00") << text;
  }
  EXPECT_EQ(berlin.Rfc3339(berlin.Parse("2050-07-01T16:00Z").first).substr(0, 10), "2050-07-01");
}

TEST(TimeText, RefusesWhatIsAmbiguousOrImpossible) {
  const TimeZone berlin("Europe/Berlin");
  for (const auto& example :
       std::vector<std::pair<const char*, const char*>>{{"03/04/2026", "2026-04-03 or 2026-03-04"},
                                                        {"2026-10-25 02:30", "clocks change"},
                                                        {"2026-02-30", "no such day"},
                                                        {"2026-01-01 25:00", "no such time"},
                                                        {"1/2/26", "four digits"}}) {
    EXPECT_THAT([&] { berlin.Parse(example.first); },
                FailsWith(ErrorCode::kInvalidInput, example.second));
  }
  EXPECT_THAT([] { TimeZone("Mars/Olympus"); },
              FailsWith(ErrorCode::kInvalidInput, "Mars/Olympus"));
}

}  // namespace
}  // namespace barkprint
