#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "client/net/dash_manifest.h"
#include "client/net/hls_playlist.h"
#include "client/net/segment_cursor.h"
#include "tests/support/expect_error.h"

namespace barkprint {
namespace {

// A packager with several periods, on a simulated clock. Times are in milliseconds from its start.
class Packager {
 public:
  enum Mode {
    kDuration,
    kTimeline,
    kTimelineByNumber,
    kOpenTimeline,
    kFutureTimeline,
    kList,
    kModes
  };

  explicit Packager(uint32_t seed)
      : random_(seed),
        mode_(static_cast<Mode>(seed % kModes)),
        length_(Pick(1000, 8000)),
        depth_(length_ * Pick(3, 20)) {
    for (int64_t start = 0; start < 900'000; start = periods_.back().end) {
      // Audio may start before its period, and the offsets may pass 2^53.
      periods_.push_back({start, start + 100 * Pick(70, 900),
                          Pick(0, 1) * (17'000'000'000'000'001 + Pick(0, 99)) + 10'000 * kUnits,
                          mode_ == kDuration || mode_ == kList ? 0 : Pick(0, 1) * Pick(100, 900)});
    }
  }

  int64_t Pick(int64_t least, int64_t most) {
    return least + static_cast<int64_t>(random_() % (most - least + 1));
  }
  bool may_lag() const {
    return mode_ == kTimeline || mode_ == kTimelineByNumber || mode_ == kList;
  }

  std::string Manifest(int64_t now) const {
    std::string text = fmt::format(
        "<MPD type='dynamic' availabilityStartTime='1970-01-01T00:10:00Z' "
        "timeShiftBufferDepth='PT{}S'>",
        Seconds(depth_));
    for (size_t index = 0; index < periods_.size(); ++index) {
      const Period& period = periods_[index];
      if (period.start > now + (mode_ == kFutureTimeline ? 30'000 : 0) ||
          period.end < now - depth_ - length_)
        continue;
      text += fmt::format(
          "<Period start='PT{}S'><AdaptationSet "
          "contentType='audio'><Representation>{}</Representation></AdaptationSet></Period>",
          Seconds(period.start), Addressing(index, now));
    }
    return text + "</MPD>";
  }

  // The times whose audio the URL holds. It must be there.
  std::pair<int64_t, int64_t> Fetch(const std::string& url, int64_t now) const {
    const Period& period = periods_.at(std::stoul(url.substr(url.rfind('/') + 1)));
    int64_t number = std::stoll(url.substr(url.rfind('-') + 1));
    if (mode_ == kTimeline || mode_ == kOpenTimeline || mode_ == kFutureTimeline) {
      const int64_t units = number - period.offset + period.lead * kUnits;
      EXPECT_EQ(units % (length_ * kUnits), 0) << url;
      number = units / (length_ * kUnits);
    }
    const int64_t first = period.start - period.lead + number * length_;
    EXPECT_LE(std::min(first + length_, period.end), now + 1500) << url << " is not there yet";
    EXPECT_GE(first + 2 * length_ + depth_, now) << url << " has expired";
    return {first, first + length_};
  }

 private:
  static constexpr int64_t kUnits = 10'000;  // In a millisecond.

  struct Period {
    int64_t start;
    int64_t end;
    int64_t offset;
    int64_t lead;
  };

  static double Seconds(int64_t time) { return static_cast<double>(time) / 1000; }

  std::string Addressing(size_t index, int64_t now) const {
    const Period& period = periods_[index];
    const int64_t first = period.start - period.lead;
    const int64_t all = (period.end - first + length_ - 1) / length_;
    const int64_t until = now + (mode_ == kFutureTimeline ? 30'000 : 0);
    const int64_t count = until >= period.end ? all : (until - first) / length_;
    const std::string common = fmt::format(
        "timescale='{}' presentationTimeOffset='{}' startNumber='0'", 1000 * kUnits, period.offset);
    if (mode_ == kDuration)
      return fmt::format("<SegmentTemplate {} duration='{}' media='{}-$Number$'/>", common,
                         length_ * kUnits, index);
    if (mode_ == kList) {
      std::string urls;
      for (int64_t i = 0; i < count; ++i)
        urls += fmt::format("<SegmentURL media='{}-{}'/>", index, i);
      return fmt::format("<SegmentList {} duration='{}'>{}</SegmentList>", common, length_ * kUnits,
                         urls);
    }
    const std::string run =
        count == 0 ? ""
                   : fmt::format("<S t='{}' d='{}' r='{}'/>", period.offset - period.lead * kUnits,
                                 length_ * kUnits, mode_ == kOpenTimeline ? -1 : count - 1);
    return fmt::format(
        "<SegmentTemplate {} "
        "media='{}-${}$'><SegmentTimeline>{}</SegmentTimeline></SegmentTemplate>",
        common, index, mode_ == kTimelineByNumber ? "Number" : "Time", run);
  }

  std::mt19937 random_;
  Mode mode_;
  int64_t length_;
  int64_t depth_;
  std::vector<Period> periods_;
};

TEST(SegmentCursor, EachSampleOfLiveDashIsHeardOnce) {
  for (uint32_t seed = 0; seed < 120 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Packager packager(seed);
    const double clock_ahead =
        600 + static_cast<double>(packager.may_lag() ? packager.Pick(0, 1) * 150 : 0);
    SegmentCursor cursor;
    std::optional<double> heard_until;
    int64_t now = packager.Pick(20'000, 200'000);
    for (const int64_t end = now + 300'000; now < end && !HasFailure();
         now += packager.Pick(300, 1500)) {
      const double seconds = static_cast<double>(now) / 1000;
      SegmentList list =
          ParseDashManifest(packager.Manifest(now), "http://h/", "", seconds + clock_ahead);
      heard_until ? void(cursor.Take(std::move(list), seconds))
                  : cursor.Begin(std::move(list), seconds);
      while (!cursor.empty()) {
        const MediaSegment segment = cursor.Pop().segment;
        ASSERT_FALSE(segment.missing) << now;
        const auto [first, last] = packager.Fetch(segment.media.url, now);
        const double from = static_cast<double>(first) / 1000 + segment.skipped_seconds;
        EXPECT_NEAR(from, heard_until.value_or(from), 0.011) << segment.media.url;
        heard_until = segment.is_cut ? from + segment.seconds : static_cast<double>(last) / 1000;
      }
    }
    EXPECT_GT(heard_until, static_cast<double>(now) / 1000 - 12);
  }
}

// The four segments of 6 s up to `last`. Their names and their numbers may be off by some.
SegmentList Sliding(int last, int renumbered = 0, int renamed = 0) {
  std::string text = fmt::format("#EXTM3U\n#EXT-X-TARGETDURATION:6\n#EXT-X-MEDIA-SEQUENCE:{}\n",
                                 1000 + last - 3 + renumbered);
  for (int i = last - 3; i <= last; ++i)
    text += fmt::format("#EXTINF:6,\n{}.ts?{}\n", i + renamed, last);
  return ParseHlsPlaylist(text, "http://h/");
}

std::string Popped(SegmentCursor& cursor) {
  std::string names;
  while (!cursor.empty()) {
    const auto [segment, novelty] = cursor.Pop();
    names += segment.missing ? fmt::format("({})", segment.seconds)
                             : segment.media.url.substr(9, segment.media.url.find(".ts") - 9);
    names += novelty == Novelty::kLikelyHeard ? "? " : " ";
  }
  return names;
}

TEST(SegmentCursor, AnOriginWithOtherNumbersAddsAndLosesNothing) {
  for (const int renumbered : {-200, -3, -1, 0, 1, 3, 4, 200}) {
    SegmentCursor cursor;
    cursor.Begin(Sliding(3), 0);
    for (int second = 1; second <= 30; ++second)
      cursor.Take(Sliding(3 + second / 6, second % 20 > 8 ? renumbered : 0), second);
    EXPECT_EQ(Popped(cursor), "0 1 2 3 4 5 6 7 8 ") << renumbered;
  }
}

TEST(SegmentCursor, TellsStaleListsLossesAndUnrelatedListsApart) {
  SegmentCursor cursor;
  cursor.Begin(Sliding(4), 0);
  EXPECT_FALSE(cursor.Take(Sliding(3), 5));
  cursor.Take(Sliding(10), 36);
  cursor.Take(Sliding(11, 500, 500), 42);
  EXPECT_EQ(Popped(cursor), "1 2 3 4 (12) 7 8 9 10 509? 510? 511 ");
}

TEST(SegmentList, IsRefusedPastItsLimits) {
  std::string lines = "#EXTM3U\n#EXTINF:6,\n";
  for (int i = 0; i <= 100'000; ++i) lines += "s\n";
  const auto refused = FailsWith(ErrorCode::kUnavailable, "100,000 segments");
  EXPECT_THAT([&] { ParseHlsPlaylist(lines, "http://h/"); }, refused);
  EXPECT_THAT(
      [&] {
        ParseHlsPlaylist(
            "#EXT-X-MAP:URI=" + std::string(60'000, 'a') + "\n" + lines.substr(0, 2000),
            "http://h/");
      },
      refused);
  EXPECT_THAT(
      [] {
        ParseDashManifest(
            "<MPD><Period><AdaptationSet contentType='audio'><SegmentTemplate "
            "duration='1' media='a'/><Representation/></AdaptationSet></Period></MPD>",
            "http://h/", "", 0);
      },
      refused);
}

TEST(HlsPlaylist, TakesVariables) {
  const Details master = HlsVariables("#EXT-X-DEFINE:NAME=\"a\",VALUE=\"x\"\n", "http://h/");
  const SegmentList list = ParseHlsPlaylist(
      "#EXT-X-DEFINE:IMPORT=\"a\"\n#EXT-X-DEFINE:QUERYPARAM=\"k\"\n#EXTINF:1,\n{$a}.ts?k={$k}\n",
      "http://h/?k=7", master);
  EXPECT_EQ(list.segments.at(0).media.url, "http://h/x.ts?k=7");
}

}  // namespace

}  // namespace barkprint
