#include "core/index/pair_index.h"

#include <gmock/gmock.h>

#include <fstream>
#include <random>
#include <thread>

#include "tests/support/expect_error.h"
#include "tests/support/scratch_folder.h"

namespace barkprint {
namespace {

namespace fs = std::filesystem;
using testing::IsEmpty;
using testing::SizeIs;
using testing::UnorderedElementsAre;

constexpr auto kAll = PairIndex::Saving::kAll;

// Random peaks, for 5 s to 5 minutes.
Fingerprint Recording(TrackKey key) {
  std::mt19937 random(key);
  Fingerprint pieces(5 + random() % (key % 3 == 0 ? 300 : 20));
  for (int64_t number = 0; Piece & piece : pieces) {
    piece.number = number++;
    for (Peak& peak : piece.peaks.emplace(kCatalogPeaksPerSecond))
      peak = {.tick = static_cast<uint8_t>(random() % 32),
              .hz = static_cast<uint16_t>(random() % kPeakHertz)};
  }
  return pieces;
}

// Whether the recording's last 3 s lead to it, at the right tick.
bool Finds(const PairIndex& index, TrackKey key) {
  const Fingerprint pieces = Recording(key);
  const PieceSpan window = PieceSpan(pieces).last(3);
  const auto found = index.Search(PeakRun(window), window.front().first_tick(), {.places = 4});
  return !found.empty() && found[0].track.key == key &&
         found[0].start == window.front().first_tick();
}

std::vector<fs::path> FilesIn(const fs::path& folder) {
  std::error_code error;
  return {fs::directory_iterator(folder, error), fs::directory_iterator()};
}

class PairIndexTest : public testing::Test {
 protected:
  PairIndexTest() { index->Open(folder, {}); }

  void Add(TrackKey key) {
    stamps[key] = key;
    index->Add(key, key, Recording(key));
  }

  void Remove(TrackKey key) {
    stamps.erase(key);
    index->Remove(key);
  }

  // As after a kill. Returns the recordings that the files held, and adds the others again.
  std::vector<TrackKey> Restart() {
    index = std::make_unique<PairIndex>();
    std::vector<TrackKey> held = index->Open(folder, stamps);
    for (const auto& [key, stamp] : stamps) {
      if (std::ranges::count(held, key) == 0) index->Add(key, stamp, Recording(key));
    }
    return held;
  }

  ScratchFolder scratch;
  fs::path folder = scratch.path() / "pairs";
  std::unique_ptr<PairIndex> index = std::make_unique<PairIndex>();
  std::map<TrackKey, uint64_t> stamps;
};

TEST_F(PairIndexTest, FindsJustWhatItHoldsAfterAnyChangesAndKills) {
  std::mt19937 random(1);
  TrackKey last = 0;
  for (int step = 0; step < 200; ++step) {
    const unsigned choice = random() % 10;
    if (choice < 5) Add(++last);
    if (choice == 5 || choice == 6) Remove(1 + random() % (last + 1));
    if (choice == 7 || choice == 8) index->Tend(kAll, nullptr);
    if (choice == 9) Restart();
    for (TrackKey key = 1 + step % 7; key <= last; key += 7)
      ASSERT_EQ(Finds(*index, key), stamps.contains(key)) << "step " << step << ", key " << key;
  }
  index->Tend(kAll, nullptr);
  EXPECT_LE(index->segments().size(), 4);
  EXPECT_THAT(FilesIn(folder), SizeIs(index->segments().size()));
  EXPECT_THAT(Restart(), SizeIs(stamps.size()));
}

TEST_F(PairIndexTest, AMergedSegmentHasEveryPairOnce) {
  std::multimap<uint32_t, std::pair<TrackKey, int64_t>> expected;
  for (TrackKey key = 1; key <= 30; ++key) {
    Add(key);
    for (const CatalogPair& pair : CatalogPairs(PeakRun(Recording(key))))
      expected.insert({pair.key, {key, pair.tick}});
  }
  index->Tend(kAll, nullptr);
  ASSERT_THAT(index->segments(), SizeIs(1));
  const PairSegment::Pointer segment = index->segments()[0];
  ASSERT_EQ(segment->size(), expected.size());
  for (const auto& [key, place] : expected) {
    std::vector<std::pair<TrackKey, int64_t>> places;
    for (uint32_t entry = segment->LowerBound(key); entry < segment->LowerBound(key + 1); ++entry) {
      const size_t track = segment->TrackAt(segment->PositionOf(entry));
      places.emplace_back(segment->tracks()[track].key,
                          segment->PositionOf(entry) - segment->OriginOf(track));
    }
    ASSERT_EQ(places.size(), expected.count(key));
    ASSERT_GT(std::ranges::count(places, place), 0);
  }
}

TEST_F(PairIndexTest, TheFilesOfRemovedRecordingsGo) {
  for (TrackKey key = 1; key <= 6; ++key) Add(key);
  index->Tend(kAll, nullptr);
  const auto before = fs::file_size(FilesIn(folder).at(0));
  for (TrackKey key = 2; key <= 6; ++key) Remove(key);
  index->Tend(kAll, nullptr);
  EXPECT_LT(fs::file_size(FilesIn(folder).at(0)), before / 4);
  Remove(1);
  index->Tend(kAll, nullptr);
  EXPECT_THAT(FilesIn(folder), IsEmpty());
}

TEST_F(PairIndexTest, ADamagedFileAndOneOfOtherAudioAreRemoved) {
  Add(1);
  for (const size_t tenth : {0, 1, 5, 10}) {
    index->Tend(kAll, nullptr);
    const fs::path path = FilesIn(folder).at(0);
    std::fstream(path)
        .seekp(static_cast<int64_t>(fs::file_size(path) * tenth / 10))
        .write("damage", 6);
    EXPECT_THAT(Restart(), IsEmpty()) << tenth;
    EXPECT_THAT(FilesIn(folder), IsEmpty());
  }
  index->Tend(kAll, nullptr);
  EXPECT_THAT(Restart(), UnorderedElementsAre(1));
  stamps[1] = 99;
  EXPECT_THAT(Restart(), IsEmpty());
}

TEST_F(PairIndexTest, WhatAKilledMergeLeftIsRemoved) {
  Add(1);
  index->Tend(kAll, nullptr);
  const fs::path part = FilesIn(folder).at(0);
  fs::copy(part, scratch.path() / "part");
  Add(2);
  index->Tend(kAll, nullptr);
  ASSERT_FALSE(fs::exists(part));
  fs::copy(scratch.path() / "part", part);
  std::ofstream(folder / "000009.pairs.part") << "half";
  EXPECT_THAT(Restart(), UnorderedElementsAre(1, 2));
  EXPECT_THAT(FilesIn(folder), SizeIs(1));
}

TEST_F(PairIndexTest, ARecordingThatTheDatabaseLostAndTookAgainIsMergedOnce) {
  Add(1);
  Add(2);
  index->Tend(kAll, nullptr);
  stamps.erase(2);
  Restart();
  Add(2);
  index->Tend(kAll, nullptr);
  ASSERT_THAT(index->segments(), SizeIs(1));
  EXPECT_THAT(index->segments()[0]->tracks(), SizeIs(2));
}

// The sizes lie on both sides of the one from which the keys' starts are listed.
TEST(PairSegment, KnowsWhereEachKeyStartsAndVotesWithinAnyBudget) {
  for (const TrackKey tracks : {3, 600}) {
    std::vector<PairSegment::Pointer> parts;
    std::vector<uint32_t> keys;
    for (TrackKey key = 1; key <= tracks; ++key) {
      const Fingerprint pieces = Recording(key);
      parts.push_back(PairSegment::Of(key, key, pieces));
      for (const CatalogPair& pair : CatalogPairs(PeakRun(pieces))) keys.push_back(pair.key);
    }
    std::ranges::sort(keys);
    const auto segment = PairSegment::Merge(
        parts, [](const PairTrack&) { return true; }, {}, nullptr);
    uint32_t known = 0;
    for (uint32_t key = 0; key <= 1U << kPairKeyBits; key += key < 4000 ? 1 : 8) {
      const auto first = std::ranges::lower_bound(keys, key) - keys.begin();
      ASSERT_EQ(segment->LowerBound(key), first) << key;
      ASSERT_EQ(known = segment->LowerBound(key, known), first) << key;
    }
    const Fingerprint pieces = Recording(3);
    const PeakRun query(PieceSpan(pieces).first(5));
    for (const PairEffort& effort : {PairEffort(), PairEffort{-3, 100'000, 0, 1}}) {
      const auto found = PairVoter(query, 0, effort, segment->size()).Vote(*segment);
      ASSERT_THAT(found, SizeIs(testing::AllOf(testing::Ge(1), testing::Le(effort.places))));
      EXPECT_EQ(found[0].track.key, 3);
      EXPECT_EQ(found[0].start, 0);
    }
  }
}

TEST(QueryPairs, HoldEveryPairOfTheRecordingAndFewerAtAHigherMerit) {
  const Fingerprint pieces = Recording(4);
  const PeakRun peaks(PieceSpan(pieces).first(5));
  const std::vector<QueryPair> asked = QueryPairs(peaks, 0);
  for (const CatalogPair& pair : CatalogPairs(peaks)) {
    EXPECT_TRUE(std::ranges::any_of(
        asked, [&](const QueryPair& one) { return one.key == pair.key && one.tick == pair.tick; }));
  }
  const std::vector<QueryPair> best = QueryPairs(peaks, 0, -1);
  EXPECT_THAT(best, SizeIs(testing::AllOf(testing::Gt(0), testing::Lt(asked.size() / 3))));
  for (const QueryPair& pair : best) EXPECT_GE(pair.merit, -1);
}

TEST(QueryPairs, AskOnceForPeaksThatAreGivenManyTimes) {
  Piece piece{.peaks = std::vector<Peak>(32, {.tick = 3, .hz = 400})};
  piece.peaks->resize(64, {.tick = 9, .hz = 800});
  EXPECT_THAT(QueryPairs(PeakRun({&piece, 1}), 0), SizeIs(1));
}

TEST_F(PairIndexTest, AFailedSaveLosesNothing) {
  Add(1);
  std::ofstream(folder) << "in the way";
  EXPECT_THAT([&] { index->Tend(kAll, nullptr); },
              FailsWith(ErrorCode::kFailedPrecondition, "cannot write"));
  EXPECT_TRUE(Finds(*index, 1));
  fs::remove(folder);
  index->Tend(kAll, nullptr);
  EXPECT_THAT(Restart(), UnorderedElementsAre(1));
}

TEST_F(PairIndexTest, GrowsWhileItIsSearchedAndTended) {
  Add(1);
  {
    const std::jthread keeper([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) index->Tend(kAll, nullptr);
    });
    const std::jthread searcher([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) ASSERT_TRUE(Finds(*index, 1));
    });
    for (TrackKey key = 2; key <= 80; ++key) {
      Add(key);
      ASSERT_TRUE(Finds(*index, key));
    }
  }
  index->Tend(kAll, nullptr);
  EXPECT_THAT(Restart(), SizeIs(80));
}

}  // namespace
}  // namespace barkprint
