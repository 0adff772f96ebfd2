#include "server/log/airing_search.h"

namespace barkprint::inline log {

bool AiringSearch::Step(LookBack::Changes& changes) {
  if (look_back_) {
    if (!look_back_->Step(changes)) look_back_.reset();
  } else if (walker_) {
    FindAirings();
  } else if (!found_.empty()) {
    look_back_.emplace(context_, station_, found_.front(), SearchOptions());
    found_.pop_front();
  } else if (!stations_.empty()) {
    station_ = stations_.front().id;
    walker_.emplace(context_, station_, stations_.front().times);
    stations_.erase(stations_.begin());
  } else {
    return false;
  }
  return true;
}

void AiringSearch::FindAirings() {
  constexpr int kBlocksPerStep = 200;
  for (int i = 0; i < kBlocksPerStep; ++i) {
    const std::optional<AirBlock> block = walker_->Next();
    if (!block) {
      finder_.EndSource(found_);
      return walker_.reset();
    }
    finder_.Search(*block, found_);
    searched_seconds_ += std::ssize(block->pieces);
  }
}

}  // namespace barkprint::inline log
