#pragma once

#include <atomic>
#include <condition_variable>
#include <filesystem>

#include "core/base/mutex.h"
#include "core/base/thread_pool.h"
#include "core/index/search_index.h"
#include "server/observe/metrics.h"

namespace barkprint::inline catalog {

// Retrains, merges, purges and saves the indexes in the background, and saves them once more when
// destroyed. Each has a thread, since a training may take minutes.
class IndexKeeper {
 public:
  // The references must outlive the keeper.
  IndexKeeper(SearchIndex& index, std::filesystem::path path, Metrics& metrics);
  ~IndexKeeper();

 private:
  // A job returns whether all went well.
  using Job = bool (IndexKeeper::*)();

  void Repeat(Job job);
  bool Attempt(Job job);
  bool TendFrames();
  bool TendPairs();

  SearchIndex& index_;
  std::filesystem::path path_;
  Metrics& metrics_;
  int64_t additions_at_last_look_ = 0;
  Mutex mutex_;
  std::condition_variable stop_requested_;
  std::atomic<bool> stopping_ = false;
  ThreadPool threads_;
};

}  // namespace barkprint::inline catalog
