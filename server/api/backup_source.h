#pragma once

#include <deque>
#include <filesystem>
#include <fstream>
#include <map>

#include "server/catalog/catalog.h"

namespace barkprint::inline api {

// The files of a backup, part by part: the fingerprints that other nodes hold, and then a
// checkpoint of the data directory. The fingerprints go first, since their holders keep no past for
// us. They are fetched as they are sent, so they need no disk here.
class BackupSource {
 public:
  struct Part {
    std::string path;
    std::string data;
    bool ends_file = false;
  };

  // The references must outlive it. The checkpoint is made in `folder`, which is removed in the
  // end.
  BackupSource(std::filesystem::path data, std::filesystem::path folder, Database& database,
               const Catalog& catalog);
  ~BackupSource();

  std::optional<Part> Next();

 private:
  struct ShardFile {
    int shard;
    std::deque<TrackKey> tracks;
  };

  void TakeCheckpoint();
  void PlanShardFiles(const TrackStore& tracks);
  Part NextOfShard();
  Part NextOfCheckpoint();

  std::filesystem::path data_;
  std::filesystem::path folder_;
  Database& database_;
  const Catalog& catalog_;
  std::deque<ShardFile> shard_files_;
  std::string unsent_;                              // Of the first.
  std::array<int, kShards> parts_{};                // The files that each shard has had.
  std::map<TrackKey, std::pair<bool, bool>> sent_;  // With peaks, and with carriers.
  bool needs_checkpoint_ = true;
  int checkpoints_ = 0;
  std::vector<std::filesystem::path> paths_;  // Still to be sent, the last first.
  std::ifstream file_;
};

}  // namespace barkprint::inline api
