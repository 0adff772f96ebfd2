#include <array>
#include <cstdint>

#include "core/store/air_store.h"
#include "core/store/keys.h"
#include "core/store/play_store.h"
#include "core/store/replica_store.h"
#include "core/store/track_store.h"
#include "tests/support/scratch_folder.h"

namespace barkprint {
namespace {

using namespace std::string_literals;

struct Reader {
  std::string key;
  void (*read)(Database&);
  Family family = Family::kMain;
};

const auto kAll = [](auto&&... /*item*/) { return true; };

const std::array<Reader, 11>& Readers() {
  static const std::array<Reader, 11> readers = {{
      {"ia", [](Database& db) { TrackStore(db).Scan("", "", kAll); }},
      {"t\0\0\0\1"s, [](Database& db) { TrackStore(db).Find(TrackKey{1}); }},
      {"f\0\0\0\1\0\0\0\0"s, [](Database& db) { TrackStore(db).Read(1, 2, 100); }},
      {"pa", [](Database& db) { PlayStore(db).Find("a"); }},
      {"nfm", [](Database& db) { PlayStore(db).ScanStations("", kAll); }},
      {"ofm\0a"s, [](Database& db) { PlayStore(db).ScanSources(kAll); }},
      {"c" + SortableNumber(1), [](Database& db) { PlayStore(db).ScanChanges(0, kAll); }},
      {"mposition", [](Database& db) { ReplicaStore(db).FindPosition(); }},
      {"ha", [](Database& db) { ReplicaStore(db).ScanHeld(kAll); }},
      {"ea\0"s + SortableNumber(5) + "a",
       [](Database& db) {
         PlayStore(db).Overlapping("a", {0, 10});
       }},
      {"afm\0"s + std::string(24, '\0'), [](Database& db) { AirStore(db).Scan(kAll); },
       Family::kAir},
  }};
  return readers;
}

void StoreAndRead(const Reader& reader, std::string value) {
  static const ScratchFolder folder;
  static Database database(folder.path());
  Batch batch;
  batch.Put("mlast_change", SortableNumber(1));
  batch.Put(reader.key, std::move(value), reader.family);
  database.Write(batch, Database::Durability::kBuffered);
  try {
    reader.read(database);
  } catch (const Error&) {
  }
}

}  // namespace
}  // namespace barkprint

// Any bytes under any kind of key in a real database give a value or an Error.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const google::protobuf::LogSilencer quiet;
  const auto& readers = barkprint::Readers();
  barkprint::StoreAndRead(readers[data[0] % readers.size()],
                          {reinterpret_cast<const char*>(data + 1), size - 1});
  return 0;
}
