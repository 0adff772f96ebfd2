#include "server/shards/near_copies.h"

namespace barkprint::inline shards {
namespace {

// An hour takes 2.3 MB. With more spots than this, stations ask every shard in every window.
constexpr int64_t kMostTicksOfSpots = int64_t{1000} * 3600 * kSecond;
constexpr int64_t kMostTicksOfAired = int64_t{200} * 3600 * kSecond;

}  // namespace

NearCopies::NearCopies(ShardSet own, const TrackTable& table, const FetchedPieces& source,
                       const std::filesystem::path& folder)
    : own_(own), table_(table), source_(source), index_(source) {
  std::filesystem::remove_all(folder);
  index_.pairs().Open(folder, {});
  chore_.emplace(Chore::Options{.when_it_fails = "stations ask every shard for now",
                                .pause = std::chrono::milliseconds(100),
                                .pause_after_failure = std::chrono::seconds(10)},
                 [this](const CancelCheck& stopping) {
                   Tend(stopping);
                   return false;
                 });
}

bool NearCopies::HasAllSpots() {
  is_wanted_ = true;
  return version_of_spots_ == table_.version_of_spots();
}

void NearCopies::NoteAired(TrackKey track) {
  if (own_.HasTrack(track)) return;
  const Lock lock(mutex_);
  if (aired_.insert_or_assign(track, Now()).second) has_news_ = true;
}

void NearCopies::Tend(const CancelCheck& stopping) {
  if (!is_wanted_ || (!has_news_.exchange(false) && HasAllSpots())) return;
  try {
    Update(stopping);
    if (index_.WantsRetraining()) index_.Retrain(stopping);
    index_.pairs().Tend(PairIndex::Saving::kIfMuch, stopping);
  } catch (const std::exception&) {
    has_news_ = true;
    throw;
  }
}

std::set<TrackKey> NearCopies::LatelyAired() {
  const Lock lock(mutex_);
  std::vector<std::pair<TrackKey, Micros>> aired(aired_.begin(), aired_.end());
  std::ranges::sort(aired, std::greater(), &std::pair<TrackKey, Micros>::second);
  std::set<TrackKey> lately;
  for (int64_t room = kMostTicksOfAired; const auto& [track, time] : aired) {
    const int64_t ticks = table_.Find(track).ticks;
    room -= ticks;
    if (room >= 0 && ticks > 0) {
      lately.insert(track);
    } else {
      aired_.erase(track);
    }
  }
  return lately;
}

void NearCopies::Update(const CancelCheck& stopping) {
  const int64_t version = table_.version_of_spots();
  std::set<TrackKey> wanted = LatelyAired();
  for (int64_t room = kMostTicksOfSpots; const TrackKey spot : table_.Spots()) {
    if (own_.HasTrack(spot)) continue;
    wanted.insert(spot);
    room -= table_.Find(spot).ticks;
    if (room < 0) throw Error(ErrorCode::kLimitExceeded, "the spots are too many to copy");
  }
  std::erase_if(copies_, [&](const auto& copy) {
    if (!wanted.contains(copy.first)) index_.Remove(copy.first);
    return !wanted.contains(copy.first);
  });
  index_.Purge();
  for (const TrackKey track : wanted) {
    ThrowIfCancelled(stopping);
    if (copies_.contains(track)) continue;
    FetchedPieces::Chunks chunks = source_.Fetch(track);
    index_.Add(track, source_.Read(track, 0, kLastPieceNumber), ++stamps_);
    copies_[track] = std::move(chunks);
  }
  version_of_spots_ = version;
}

}  // namespace barkprint::inline shards
