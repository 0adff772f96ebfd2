#include <gmock/gmock.h>

#include <set>
#include <thread>

#include "core/base/sha256.h"
#include "core/search/identify.h"
#include "core/store/replica_store.h"
#include "proto/timestamps.h"
#include "server/catalog/catalog.h"
#include "server/log/play_log.h"
#include "tests/support/expect_error.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

constexpr int kRecordings = 8;

const Fingerprint& Recording(int number) {
  static const std::vector<Fingerprint> recordings = [] {
    std::vector<Fingerprint> all;
    all.reserve(kRecordings);
    for (int seed = 0; seed < kRecordings; ++seed) all.push_back(Print(Music(seed + 1, 12)));
    return all;
  }();
  return recordings.at(number);
}

Observation Play(const std::string& track, int first_second, int end_second) {
  v1::Segment play;
  play.set_station("fm");
  play.set_kind(v1::Segment::KIND_PLAY);
  play.mutable_track()->set_id(track);
  play.mutable_track()->set_duration_seconds(30);
  play.set_rate(1);
  *play.mutable_start_time() = TimestampOf(first_second * kMicrosPerSecond);
  *play.mutable_end_time() = TimestampOf(end_second * kMicrosPerSecond);
  return {play};
}

struct Server {
  explicit Server(const std::filesystem::path& folder, rocksdb::Env* env = nullptr)
      : database(folder, {.env = env}), catalog(database, journal, folder, metrics, {}) {}

  void Put(int number) {
    v1::Track track;
    track.set_id(std::to_string(number));
    track.set_audio_sha256(Sha256::Of(track.id()));
    track.set_duration_seconds(Duration(Recording(number)));
    track.set_searchable(true);
    catalog.Put(track, Recording(number));
  }

  bool Finds(int number) const {
    SearchStats stats;
    return !Identify(catalog.index(), Recording(number), {}, stats).matches.empty();
  }

  size_t Segments() const { return log.store().Overlapping("fm", {0, kEndOfTime / 2}).size(); }

  Metrics metrics;
  Database database;
  Journal journal{database};
  PlayLog log{database, journal, metrics};
  Catalog catalog;
};

TEST(Durability, APowerCutLosesNothingThatWasAcknowledged) {
  const ScratchFolder folder;
  const auto disk = std::make_shared<FaultyDisk>();
  const auto env = rocksdb::NewCompositeEnv(disk);
  std::mt19937 random(1);
  std::map<int, bool> present;  // Without the one whose write was cut.
  int plays = 0;
  for (int cut = 0; cut < 25; ++cut) {
    {
      disk->SetRoom(INT64_MAX);
      Server server(folder.path(), env.get());
      for (int number = 0; number < kRecordings; ++number) {
        const bool stored = server.catalog.tracks().Find(std::to_string(number)).has_value();
        ASSERT_EQ(server.Finds(number), stored);
        ASSERT_EQ(present.try_emplace(number, stored).first->second, stored);
      }
      ASSERT_GE(server.Segments(), plays);
      server.log.Record(Play("song", 60 * plays, 60 * plays + 30));  // Perhaps for the second time.
      ASSERT_EQ(server.Segments(), ++plays);

      disk->SetRoom(static_cast<int64_t>(random() % 30000));
      EXPECT_THROW(
          while (true) {
            const int number = static_cast<int>(random() % kRecordings);
            const bool adding = !present.extract(number).mapped();
            adding ? server.Put(number) : server.catalog.Delete(std::to_string(number), "");
            present[number] = adding;
            server.log.Record(Play("song", 60 * plays, 60 * plays + 30));
            ++plays;
          },
          Error);
    }
    disk->LoseUnsynced(random);
  }
  EXPECT_GT(plays, 50);
}

TEST(Durability, TheSimulatedDiskDoesLoseUnsyncedWrites) {
  const ScratchFolder folder;
  const auto disk = std::make_shared<FaultyDisk>();
  const auto env = rocksdb::NewCompositeEnv(disk);
  {
    Database database(folder.path(), {.env = env.get()});
    Batch batch;
    batch.Put("key", std::string(100000, 'x'));
    database.Write(batch, Database::Durability::kBuffered);
    disk->SetRoom(-1);
  }
  std::mt19937 random(1);
  disk->LoseUnsynced(random);
  EXPECT_FALSE(Database(folder.path()).Get("key"));
}

// The disk fills with a server's first write, or with a later one. Then the power is cut.
void FillAndFreeTheDisk(bool with_first_write) {
  const ScratchFolder folder;
  const auto disk = std::make_shared<FaultyDisk>();
  const auto env = rocksdb::NewCompositeEnv(disk);
  Server(folder.path()).Put(0);
  {
    Server server(folder.path(), env.get());
    if (!with_first_write) server.Put(3);
    disk->SetRoom(100);
    EXPECT_THAT([&] { server.Put(1); }, FailsWith(ErrorCode::kLimitExceeded, "space"));
    EXPECT_TRUE(server.Finds(0));
    EXPECT_THAT([&] { server.database.Checkpoint(folder.path() / "copy"); },
                FailsWith(ErrorCode::kLimitExceeded, "space"));
    disk->SetRoom(INT64_MAX);
    for (int tries = 0; !server.Finds(2) && tries < 600; ++tries) {
      try {
        server.Put(2);
      } catch (const Error&) {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      }
    }
    disk->SetRoom(-1);
  }
  const Server server(folder.path());
  EXPECT_TRUE(server.Finds(0));
  EXPECT_FALSE(server.Finds(1));
  EXPECT_TRUE(server.Finds(2));
  EXPECT_EQ(server.Finds(3), !with_first_write);
}

TEST(Durability, WritesGoOnOnceAFullDiskHasRoom) { FillAndFreeTheDisk(/*with_first_write=*/false); }

TEST(Durability, WritesGoOnAfterAStartOnAFullDisk) {
  FillAndFreeTheDisk(/*with_first_write=*/true);
}

// The write-ahead log is torn, and then only one family's table fits.
void FlushOneFamilyOnly(Family large) {
  const ScratchFolder folder;
  const auto disk = std::make_shared<FaultyDisk>();
  const auto env = rocksdb::NewCompositeEnv(disk);
  {
    Database database(folder.path(), {.env = env.get()});
    Batch batch;
    for (const Family family : {Family::kMain, Family::kAir})
      batch.Put("key", std::string(family == large ? 20000 : 1, 'x'), family);
    database.Write(batch);
    disk->SetLargestFile(20400);
    for (int tries = 0; tries < 5; ++tries) {
      EXPECT_THAT([&] { database.Write(batch); }, FailsWith(ErrorCode::kLimitExceeded, "space"));
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }
  for (const bool read_only : {true, false, false}) {
    const Database database(folder.path(), {.read_only = read_only});
    int found = 0;
    for (const Family family : {Family::kMain, Family::kAir})
      database.Scan(KeyRange::WithPrefix("key", family), [&](auto...) { return ++found > 0; });
    EXPECT_EQ(found, 2);
  }
}

TEST(Durability, AStopInTheRecoveryFromAFullDiskIsNoDamage) {
  FlushOneFamilyOnly(Family::kAir);
  FlushOneFamilyOnly(Family::kMain);
}

TEST(Durability, AHoleInAnOlderLogIsDamageThoughTheAirIsPastIt) {
  const ScratchFolder folder;
  const auto disk = std::make_shared<FaultyDisk>();
  const auto env = rocksdb::NewCompositeEnv(disk);
  const auto files = [&](const char* extension) {
    std::set<std::filesystem::path> paths;
    for (const auto& entry : std::filesystem::directory_iterator(folder.path() / "rocksdb")) {
      if (entry.path().extension() == extension) paths.insert(entry.path());
    }
    return paths;
  };
  {
    Database database(folder.path(), {.env = env.get()});
    const auto put = [&](const std::string& key, size_t bytes, Family family) {
      Batch batch;
      batch.Put(key, std::string(bytes, 'x'), family);
      database.Write(batch);
    };
    put("lost", 1000, Family::kMain);
    put("more than a write buffer", 40 << 20, Family::kAir);
    put("later", 1, Family::kMain);
    while (files(".sst").empty()) std::this_thread::sleep_for(std::chrono::milliseconds(10));
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    disk->SetRoom(-1);
  }
  ASSERT_GE(files(".log").size(), 2);
  std::filesystem::resize_file(*files(".log").begin(), 500);
  EXPECT_THAT([&] { Database database(folder.path()); }, FailsWith(ErrorCode::kDataLoss, "lost"));
}

TEST(Journal, EditsFromManyThreadsAreAllKept) {
  const ScratchFolder folder;
  Server server(folder.path());
  server.Put(0);
  {
    std::vector<std::jthread> threads;
    for (int thread = 1; thread <= 4; ++thread) {
      threads.emplace_back([&server, thread] {
        for (int round = 0; round < 10; ++round) {
          server.catalog.Update("0", "", [](v1::Track& track) { *track.mutable_title() += "x"; });
          server.Put(thread);
          EXPECT_TRUE(server.Finds(thread));
          server.catalog.Delete(std::to_string(thread), "");
          server.log.Record(Play("song", 60 * round, 60 * round + 30));
        }
      });
    }
  }
  EXPECT_EQ(server.catalog.Get("0", "").track.title().size(), 40);
  EXPECT_EQ(server.Segments(), 10);
}

TEST(Journal, ACallThatBrokeOffAddsNothingToAirThatAnotherHeardOn) {
  const ScratchFolder folder;
  Server server(folder.path());
  server.Put(1);
  Observation heard_on = Play("1", 100, 130);
  *heard_on.segment.mutable_track() = server.catalog.Get("1", "").track;
  server.log.Record(heard_on);
  server.log.Record(Play("its twin", 100, 120), 120 * kMicrosPerSecond);
  EXPECT_EQ(server.Segments(), 1);
  server.log.Record(Play("its twin", 200, 220), 220 * kMicrosPerSecond);
  EXPECT_EQ(server.Segments(), 2);
}

TEST(ReplicaStore, AssemblesInterleavedChangesAndDropsUnfinishedOnes) {
  const ScratchFolder folder;
  Database database(folder.path());
  const auto apply = [&](const std::string& id, int part, Micros time) {
    internal::Change change;
    change.set_delete_track(id + id + id + id);
    internal::Entry entry;
    entry.set_id(id);
    entry.set_part(part);
    entry.set_parts(3);
    entry.set_time(time);
    entry.set_data(change.SerializeAsString().substr(2 * part, 2));
    Batch batch;
    const auto whole = ReplicaStore(database).Assemble(entry, batch);
    database.Write(batch);
    return whole ? whole->delete_track() : "";
  };
  for (const int part : {0, 1}) {
    for (const char* id : {"a", "b"}) EXPECT_EQ(apply(id, part, 5), "");
  }
  EXPECT_EQ(apply("a", 2, 5), "aaaa");
  EXPECT_EQ(apply("c", 0, 2 * kMicrosPerDay), "");
  EXPECT_EQ(apply("b", 2, 5), "");
}

}  // namespace
}  // namespace barkprint
