#include "server/api/backup_source.h"

#include "core/fingerprint/carriers.h"
#include "core/store/shard_files.h"

namespace barkprint::inline api {
namespace {

constexpr size_t kBackupPartBytes = size_t{1} << 20;
constexpr int kMostCheckpoints = 10;

}  // namespace

BackupSource::BackupSource(std::filesystem::path data, std::filesystem::path folder,
                           Database& database, const Catalog& catalog)
    : data_(std::move(data)), folder_(std::move(folder)), database_(database), catalog_(catalog) {
  catalog.index().RequireAll();
  PlanShardFiles(catalog.tracks());
}

BackupSource::~BackupSource() {
  std::error_code error;
  std::filesystem::remove_all(folder_, error);
}

std::optional<BackupSource::Part> BackupSource::Next() {
  if (shard_files_.empty() && needs_checkpoint_) TakeCheckpoint();
  if (!shard_files_.empty()) return NextOfShard();
  return paths_.empty() ? std::nullopt : std::optional(NextOfCheckpoint());
}

void BackupSource::TakeCheckpoint() {
  if (++checkpoints_ > kMostCheckpoints)
    throw Unavailable("tracks are replaced faster than the backup can follow");
  std::filesystem::remove_all(folder_);
  std::filesystem::create_directories(folder_);
  // Before the database: an index must not hold a key that the copy has yet to give out.
  std::error_code no_index;
  std::filesystem::create_hard_link(data_ / "index", folder_ / "index", no_index);
  database_.Checkpoint(folder_);
  const Database copy(folder_, {.read_only = true});
  copy.Verify();
  PlanShardFiles(TrackStore(copy));
  needs_checkpoint_ = false;
  paths_.clear();
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder_)) {
    if (entry.is_regular_file()) paths_.push_back(entry.path().lexically_relative(folder_));
  }
}

// For the tracks that have not been sent as they are now. Even an empty shard gets a file.
void BackupSource::PlanShardFiles(const TrackStore& tracks) {
  const ShardSet far = ShardSet::All() - tracks.shards();
  if (far.empty()) return;
  std::array<std::deque<TrackKey>, kShards> unsent;
  tracks.ScanByKey([&](const StoredTrack& stored) {
    const auto sent = sent_.find(stored.key);
    if (sent == sent_.end() ||
        sent->second < std::pair(stored.track.has_peaks(), stored.track.has_carriers()))
      unsent[ShardOf(stored.key)].push_back(stored.key);
  });
  for (int shard = 0; shard < kShards; ++shard) {
    if (far.Has(shard) && (parts_[shard] == 0 || !unsent[shard].empty()))
      shard_files_.push_back({shard, std::move(unsent[shard])});
  }
}

BackupSource::Part BackupSource::NextOfShard() {
  auto& [shard, tracks] = shard_files_.front();
  Part part{ShardFileName(shard, parts_[shard])};
  for (; !tracks.empty() && unsent_.size() < kBackupPartBytes; tracks.pop_front()) {
    const TrackKey key = tracks.front();
    const Fingerprint pieces = catalog_.index().source().Read(key, 0, kLastPieceNumber);
    // It was deleted or replaced meanwhile, so only a later checkpoint is whole.
    if (pieces.empty() || pieces.back().end_tick() < catalog_.table().Find(key).ticks) {
      needs_checkpoint_ = true;
      continue;
    }
    unsent_ += ShardFileRecord(key, pieces);
    sent_[key] = {HasPeaks(pieces), HasCarriers(pieces)};
  }
  part.data = unsent_.substr(0, kBackupPartBytes);
  unsent_.erase(0, kBackupPartBytes);
  part.ends_file = tracks.empty() && unsent_.empty();
  if (part.ends_file) {
    ++parts_[shard];
    shard_files_.pop_front();
  }
  return part;
}

BackupSource::Part BackupSource::NextOfCheckpoint() {
  if (!file_.is_open()) file_.open(folder_ / paths_.back(), std::ios::binary);
  Part part{paths_.back(), std::string(kBackupPartBytes, '\0')};
  part.data.resize(file_.read(part.data.data(), kBackupPartBytes).gcount());
  if (file_.fail() && !file_.eof()) throw Error(ErrorCode::kDataLoss, "cannot read " + part.path);
  part.ends_file = file_.eof();
  if (part.ends_file) {
    file_.close();
    paths_.pop_back();
  }
  return part;
}

}  // namespace barkprint::inline api
