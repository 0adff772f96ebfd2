#include <random>

#include "core/store/track_store.h"

#include <map>

#include "core/base/text_file.h"
#include "core/fingerprint/piece_codec.h"
#include "core/store/records.h"
#include "tests/support/expect_error.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

StoredTrack Add(Database& database, const std::string& id, const Fingerprint& pieces) {
  StoredTrack stored;
  stored.track.set_id(id);
  stored.track.set_duration_seconds(Duration(pieces));
  Batch batch;
  stored.key = TrackStore(database).Add(stored.track, pieces, batch);
  database.Write(batch);
  return stored;
}

std::map<std::string, std::string> FilesIn(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files[entry.path()] = ReadFile(entry.path());
  }
  return files;
}

TEST(TrackStore, ReadsBackAnyRangeAfterReopening) {
  const ScratchFolder folder;
  Fingerprint pieces = FingerprintOf(Music(1, 100.5), kTestRate, {.strengths = false});
  pieces.erase(pieces.begin() + 30, pieces.begin() + 50);
  {
    Database database(folder.path());
    Add(database, "a", pieces);
    Add(database, "b", Print(Music(2, 5)));
  }
  const Database database(folder.path());
  const TrackStore store(database);
  for (int first = -3; first < 105; first += 7) {
    for (const int count : {0, 1, 17, 200}) {
      Fingerprint expected = pieces;
      std::erase_if(expected, [&](const Piece& piece) {
        return piece.number < first || piece.number >= first + count;
      });
      ASSERT_EQ(store.Read(store.Find("a")->key, first, first + count), expected);
    }
  }
}

TEST(TrackStore, ReadsOnlyThePartsThatAreAskedFor) {
  const ScratchFolder folder;
  Database database(folder.path());
  Fingerprint features = FingerprintOf(Music(1, 20), kTestRate, {.strengths = false});
  const TrackKey key = Add(database, "a", features).key;
  Fingerprint peaks = features;
  features = WithoutPeaks(features);
  for (Piece& piece : peaks) piece.features = {};
  EXPECT_EQ(TrackStore(database).ReadParts(key, 0, 20, PieceParts::kPeaksAndCarriers), peaks);
  peaks = WithoutCarriers(peaks);
  EXPECT_EQ(TrackStore(database).ReadParts(key, 0, 20, PieceParts::kFeatures), features);
  EXPECT_EQ(TrackStore(database).ReadParts(key, 0, 200, PieceParts::kPeaks), peaks);
}

TEST(StoredBlock, GivesBackAnyFramesFromAnyPieceAndShrinksAlikeOnes) {
  std::mt19937 random(1);
  for (unsigned reach = 1; reach <= 256; reach *= 2) {
    Fingerprint pieces;
    Frame frame{};
    for (int64_t number = 32; number < 32 + kBlockSeconds; ++number) {
      for (uint8_t& value : frame) value += random() % reach - reach / 2;
      if (random() % 8 == 0) continue;
      pieces.push_back({.number = number});
      if (random() % 8 != 0) pieces.back().features.frame = frame;
    }
    const std::string block = EncodeStoredBlock(pieces);
    EXPECT_EQ(block.size() < EncodeBlock(pieces).size(), reach < 256);
    for (auto first = pieces.begin(); first != pieces.end(); ++first) {
      Fingerprint read;
      DecodeBlock(block, first->number, INT64_MAX, read);
      EXPECT_EQ(read, Fingerprint(first, pieces.end()));
    }
  }
}

TEST(TrackStore, RemovesEverythingAndNeverReusesAKey) {
  const ScratchFolder folder;
  Database database(folder.path());
  const StoredTrack first = Add(database, "a", Print(Music(1, 32.1)));
  Batch batch;
  TrackStore::Remove(first, batch);
  database.Write(batch);
  std::vector<std::string> keys;
  database.Scan({"", "\xFF"}, [&](std::string_view key, std::string_view /*value*/) {
    keys.emplace_back(key);
    return true;
  });
  EXPECT_THAT(keys, testing::ElementsAre("mformat", "mlast_track_key", "mwrites"));
  EXPECT_GT(Add(database, "a", Print(Music(1, 3))).key, first.key);
}

TEST(Database, RefusesANewerFormatUntouched) {
  const ScratchFolder folder;
  Batch batch;
  batch.Put("mformat", "99");
  Database(folder.path()).Write(batch);
  const auto before = FilesIn(folder.path());
  EXPECT_THAT([&] { const Database again(folder.path()); },
              FailsWith(ErrorCode::kFailedPrecondition, "format 99"));
  EXPECT_EQ(FilesIn(folder.path()), before);
}

TEST(Database, RefusesToBeginAnewOverItsData) {
  const ScratchFolder folder;
  Batch batch;
  batch.Put("key", "value");
  Database(folder.path()).Write(batch);
  std::filesystem::remove(folder.path() / "rocksdb/CURRENT");
  const auto before = FilesIn(folder.path());
  EXPECT_THAT([&] { const Database again(folder.path()); },
              FailsWith(ErrorCode::kDataLoss, "CURRENT is missing"));
  EXPECT_EQ(FilesIn(folder.path()), before);
}

TEST(Database, NeedsNoWriteAheadLogAfterACleanStop) {
  const ScratchFolder folder;
  Batch batch;
  batch.Put("key", "value");
  Database(folder.path()).Write(batch);
  for (const auto& [path, bytes] : FilesIn(folder.path())) {
    if (path.ends_with(".log")) std::filesystem::remove(path);
  }
  EXPECT_EQ(Database(folder.path()).Get("key"), "value");
}

}  // namespace
}  // namespace barkprint
