#include "server/catalog/title_order.h"

#include <gmock/gmock.h>

#include <numeric>

namespace barkprint {
namespace {

using ::testing::ElementsAre;

std::vector<TrackKey> KeysFrom(const TitleOrder& order, const std::string& first) {
  std::vector<TrackKey> keys;
  order.Scan(first, [&](const std::string& /*position*/, TrackKey key) {
    keys.push_back(key);
    return true;
  });
  return keys;
}

TEST(TitleOrder, SortsAsPeopleDo) {
  const std::vector<std::string> titles = {"",         "0",        "9 to 5",   "10 cc",  "abba",
                                           "ABBA Two", "\"Easy\"", "Étude",    "Ever",   "Track",
                                           "Track 2",  "Track 03", "Track 10", "zither", "Яблоко"};
  for (size_t i = 1; i < titles.size(); ++i)
    EXPECT_LT(TitleSortKey(titles[i - 1]), TitleSortKey(titles[i])) << titles[i];
}

TEST(TitleOrder, KeepsEqualTitlesApart) {
  TitleOrder order;
  std::vector<TrackKey> all(1000);
  std::iota(all.begin(), all.end(), 1);
  for (const TrackKey key : all) order.Add(key, "Same");
  EXPECT_EQ(KeysFrom(order, ""), all);

  std::string position;
  order.Scan("", [&](const std::string& at, TrackKey key) {
    position = at;
    return key < 997;
  });
  order.Remove(997, "Same");
  order.Remove(999, "Same");
  EXPECT_THAT(KeysFrom(order, position), ElementsAre(998, 1000));
}

TEST(TitleOrder, VisitsOnlyWhatMayMentionAText) {
  TitleOrder order;
  for (TrackKey key = 1; key <= 1000; ++key) {
    v1::Track track;
    if (key == 300) (*track.mutable_fields())["Agency"] = "Ärger & Co";
    if (key == 900) track.set_isrc("DEABC2600001");
    order.Add(key, "Same", WordsOf(track));
  }
  for (const auto& [text, wanted] : {std::pair("ärger", 300), {"de-abc-26", 900}}) {
    std::vector<TrackKey> keys;
    order.Scan(
        "",
        [&](const std::string& /*position*/, TrackKey key) { return keys.emplace_back(key) > 0; },
        TrackSearch(text));
    EXPECT_THAT(keys, ElementsAre(wanted));
  }
}

}  // namespace
}  // namespace barkprint
