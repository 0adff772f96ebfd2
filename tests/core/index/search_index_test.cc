#include "core/index/search_index.h"

#include <fstream>
#include <thread>

#include "core/index/index_kernels.h"
#include "core/search/identify.h"
#include "tests/support/expect_error.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/test_catalog.h"

namespace barkprint {
namespace {

constexpr TrackKey kTracks = 24;
constexpr int64_t kFewFrames = 600;

const MemorySource& Recordings() {
  static const MemorySource kRecordings = [] {
    MemorySource source;
    for (TrackKey key = 1; key <= kTracks; ++key)
      source.Put(key, FingerprintOf(Music(key, 50), kTestRate, {.strengths = false}));
    return source;
  }();
  return kRecordings;
}

void Add(SearchIndex& index, TrackKey first, TrackKey last) {
  for (TrackKey key = first; key <= last; ++key)
    index.Add(key, Recordings().Read(key, 0, 50), /*stamp=*/key);
}

bool Finds(const SearchIndex& index, TrackKey key) {
  SearchStats stats;
  const auto matches =
      Identify(index, Recordings().Read(key, 20, 30), {.effort = Effort::kFast}, stats).matches;
  return matches.size() == 1 && matches[0].track == key;
}

TEST(SearchIndex, GrowsWhileItIsChangedAndSearched) {
  SearchIndex index(Recordings(), kFewFrames);
  Add(index, 1, 12);
  EXPECT_FALSE(index.WantsRetraining());
  Add(index, 13, 16);
  ASSERT_TRUE(index.WantsRetraining());
  std::thread trainer([&] { index.Retrain(nullptr); });
  for (TrackKey key = 17; key <= kTracks; ++key) {
    Add(index, key, key);
    EXPECT_TRUE(Finds(index, key));
  }
  index.Remove(3);
  trainer.join();
  index.Remove(4);
  for (TrackKey key = 1; key <= kTracks; ++key)
    EXPECT_EQ(Finds(index, key), key != 3 && key != 4) << key;
  index.Purge();
  EXPECT_GT(index.frames()->lists(), 0);
  EXPECT_EQ(index.frames()->size(), (kTracks - 2) * 47);
}

TEST(FrameIndex, CodesKeepAFrameClosestToItself) {
  std::vector<float> sample;
  for (TrackKey key = 1; key <= kTracks; ++key) {
    const EmbeddedTrack track(key, Recordings().Read(key, 0, 50));
    sample.insert(sample.end(), track.vectors.begin(), track.vectors.end());
  }
  FrameIndex index(sample, 8, nullptr);
  const EmbeddedTrack track(5, Recordings().Read(5, 0, 50));
  index.Add(track);
  double error = 0;
  for (const Neighbor& neighbor : index.Search(track.vectors, 1)) {
    EXPECT_EQ(neighbor.number, static_cast<int64_t>(neighbor.query) + kFrameSeconds - 1);
    error += std::abs(neighbor.cosine - 1);
  }
  EXPECT_LT(error / static_cast<double>(track.ids.size()), 0.025);
}

TEST(FrameIndex, ABroadSearchFindsNearerNeighbors) {
  EmbeddedTrack track(1, {});
  track.vectors = Noise(1, 400, 1);
  track.ids.resize(track.vectors.size() / kVectorSize);
  FrameIndex index(std::span(track.vectors).first(kVectorSize * 2000), 128, nullptr);
  index.Add(track);
  const Samples queries = Noise(2, 0.1, 1);
  const auto total = [&](int breadth) {
    double sum = 0;
    for (const Neighbor& neighbor : index.Search(queries, 10, breadth)) sum += neighbor.cosine;
    return sum;
  };
  EXPECT_GT(total(4), total(1));
}

TEST(SearchIndex, CancelledTrainingLeavesTheOldIndex) {
  SearchIndex index(Recordings(), kFewFrames);
  Add(index, 1, 16);
  int checks = 0;
  EXPECT_THAT([&] { index.Retrain([&] { return ++checks > 20; }); },
              FailsWith(ErrorCode::kCancelled, ""));
  EXPECT_EQ(index.frames()->lists(), 0);
  EXPECT_TRUE(Finds(index, 16));
}

TEST(SearchIndex, AStaleFileIsBroughtUpToDateAndADamagedOneIsRefused) {
  const ScratchFolder folder;
  const std::filesystem::path path = folder.path() / "index";
  SearchIndex old(Recordings(), kFewFrames);
  Add(old, 1, 16);
  old.Retrain(nullptr);
  old.Save(path);

  // Since then 1 was deleted, 17 and 18 were added, and 2 is other audio.
  std::vector<TrackSummary> tracks;
  for (TrackKey key = 2; key <= 18; ++key)
    tracks.push_back({key, 50 * kTicksPerSecond, key == 2 ? 99 : key});
  SearchIndex index(Recordings(), kFewFrames);
  index.Restore(tracks, LoadIndex(path), nullptr);
  EXPECT_EQ(index.unsaved_frames(), 3 * 50);
  EXPECT_EQ(index.frames()->size(), 17 * 47);
  for (TrackKey key = 1; key <= 18; ++key) EXPECT_EQ(Finds(index, key), key != 1) << key;

  std::fstream(path).seekp(5000) << "damage";
  EXPECT_FALSE(LoadIndex(path));
  std::filesystem::resize_file(path, 100);
  EXPECT_FALSE(LoadIndex(path));
}

}  // namespace
}  // namespace barkprint
