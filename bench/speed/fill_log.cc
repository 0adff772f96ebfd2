// Writes a made-up March 2026 into a data directory, for measuring reports at scale.
//
//   fill_log DIRECTORY STATIONS ACCOUNTS
//
// Each station has about 1,000 segments a day. Two in three are plays, of 20,000 tracks. They have
// no evidence, which totals do not read. The tracks are dealt to 1,000 advertisers, and to the
// accounts, if there are any, in the same turn.

#include <fmt/core.h>

#include <random>

#include "bench/support/music.h"
#include "core/base/sha256.h"
#include "core/store/play_store.h"
#include "proto/timestamps.h"
#include "proto/track_owner.h"

namespace barkprint {
namespace {

constexpr Micros kMarch = 1772323200 * kMicrosPerSecond;
constexpr int kTracks = 20000;

v1::Track TrackNumbered(int number, int accounts) {
  v1::Track track;
  track.set_id(Sha256::Of(std::to_string(number)));
  track.set_audio_sha256(track.id());
  track.set_type(number % 4 == 0 ? v1::TRACK_TYPE_ADVERT : v1::TRACK_TYPE_MUSIC);
  track.set_title(fmt::format("The title of track {}", number));
  track.set_artist(fmt::format("The artist {}", number / 10));
  track.set_isrc(fmt::format("ZZAAA{:07}", number));
  (*track.mutable_fields())["Advertiser"] = fmt::format("Firm {}", number % 1000);
  if (accounts > 0) track.set_account(fmt::format("firm{}", number % accounts));
  track.set_id(StoredId(track.id(), track.account()));
  return track;
}

void Run(const std::vector<std::string>& arguments) {
  Database database(arguments[0]);
  const PlayStore store(database);
  const int accounts = std::stoi(arguments[2]);
  for (int station = 0; station < std::stoi(arguments[1]); ++station) {
    std::mt19937 random(station);
    std::vector<v1::SegmentChange> changes;
    for (Micros time = kMarch; time < kMarch + 31 * kMicrosPerDay;) {
      v1::Segment& segment = *changes.emplace_back().mutable_segment();
      segment.set_id(Sha256::Of(fmt::format("{} {}", station, time)).substr(0, 20));
      segment.set_station(fmt::format("Station {}", station));
      *segment.mutable_start_time() = TimestampOf(time);
      time += std::uniform_int_distribution<Micros>(5'000'000, 168'000'000)(random);
      *segment.mutable_end_time() = TimestampOf(time);
      segment.set_kind(random() % 3 == 0 ? v1::Segment::KIND_SPEECH : v1::Segment::KIND_PLAY);
      if (segment.kind() != v1::Segment::KIND_PLAY) continue;
      const int in_rotation = static_cast<int>(random() % 1500);
      *segment.mutable_track() = TrackNumbered((station * 200 + in_rotation) % kTracks, accounts);
      segment.set_coverage(1);
    }
    Batch batch;
    store.Store(changes, batch);
    database.Write(batch);
  }
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 3, "fill_log DIRECTORY STATIONS ACCOUNTS",
                                 barkprint::Run);
}
