#include "server/catalog/index_keeper.h"

#include <spdlog/spdlog.h>

#include <utility>

namespace barkprint::inline catalog {
namespace {

using std::chrono::seconds;

constexpr int kNiceness = 10;
constexpr seconds kInterval{1};
constexpr seconds kIntervalAfterFailure{600};

// What a crash leaves unsaved is added again at the next start.
constexpr int64_t kSavedEveryNthPart = 5;

}  // namespace

IndexKeeper::IndexKeeper(SearchIndex& index, std::filesystem::path path, Metrics& metrics)
    : index_(index), path_(std::move(path)), metrics_(metrics), threads_(2, kNiceness) {
  threads_.Run([this] { Repeat(&IndexKeeper::TendFrames); });
  threads_.Run([this] { Repeat(&IndexKeeper::TendPairs); });
}

IndexKeeper::~IndexKeeper() {
  const Lock lock(mutex_);
  stopping_ = true;
  stop_requested_.notify_all();
}

void IndexKeeper::Repeat(Job job) {
  while (!stopping_) {
    const seconds pause = Attempt(job) ? kInterval : kIntervalAfterFailure;
    Lock lock(mutex_);
    stop_requested_.wait_for(lock, pause, [this] { return stopping_.load(); });
  }
  Attempt(job);
}

bool IndexKeeper::Attempt(Job job) {
  try {
    return (this->*job)();
  } catch (const std::exception& error) {
    const auto* own = dynamic_cast<const Error*>(&error);
    if (own == nullptr || own->code() != ErrorCode::kCancelled) spdlog::error("{}", error.what());
    return false;
  }
}

bool IndexKeeper::TendFrames() {
  const bool retrain = !stopping_ && index_.WantsRetraining();
  if (retrain) {
    spdlog::info("training a larger index");
    index_.Retrain([this] { return stopping_.load(); });
    spdlog::info("the index has {} lists", index_.frames()->lists());
  }
  index_.Purge();
  const auto frames = index_.frames();
  if (index_.unsaved_frames() > (stopping_ ? 0 : frames->size() / kSavedEveryNthPart))
    index_.Save(path_);
  metrics_.SetIndex(frames->size(), frames->lists());
  return !retrain || frames->lists() > 0;
}

// While an ingest goes on, only large segments are worth a file.
bool IndexKeeper::TendPairs() {
  const int64_t additions = index_.pairs().additions();
  const bool idle = std::exchange(additions_at_last_look_, additions) == additions;
  index_.pairs().Tend(idle || stopping_ ? PairIndex::Saving::kAll : PairIndex::Saving::kIfMuch,
                      [this] { return stopping_.load(); });
  return true;
}

}  // namespace barkprint::inline catalog
