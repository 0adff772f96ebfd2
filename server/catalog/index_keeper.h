#pragma once

#include <atomic>
#include <condition_variable>
#include <filesystem>
#include <mutex>

#include "core/base/thread_pool.h"
#include "core/index/search_index.h"
#include "server/observe/metrics.h"

namespace barkprint {

// Retrains, purges and saves the index in the background, and saves it once more when destroyed.
class IndexKeeper {
 public:
  // The references must outlive the keeper.
  IndexKeeper(SearchIndex& index, std::filesystem::path path, Metrics& metrics);
  ~IndexKeeper();

 private:
  void Run();
  // Returns whether all went well.
  bool Tend();

  SearchIndex& index_;
  std::filesystem::path path_;
  Metrics& metrics_;
  std::mutex mutex_;  // For stop_requested_.
  std::condition_variable stop_requested_;
  std::atomic<bool> stopping_ = false;
  ThreadPool thread_;
};

}  // namespace barkprint
