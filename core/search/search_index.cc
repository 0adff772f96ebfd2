#include "core/search/search_index.h"

namespace barkprint {
namespace {

// 200 hours, or 92 MB. A thorough search reads the rest from the source.
constexpr int64_t kTicksKeptForScans = int64_t{200} * 3600 * kTicksPerSecond;

}  // namespace

void SearchIndex::Add(TrackKey key, PieceSpan pieces) {
  if (pieces.empty()) return;
  auto track = std::make_shared<IndexedTrack>();
  track->key = key;
  track->ticks = pieces.back().end_tick();
  if (track->ticks <= kShortRecordingTicks && pieces.front().number == 0) {
    track->pattern.emplace(SignRun(pieces));
  } else if (total_ticks() + track->ticks <= kTicksKeptForScans) {
    track->backdrop.emplace(SignRun(pieces));
  }
  frames_.Add(EmbeddedTrack(key, pieces));
  const std::lock_guard lock(mutex_);
  total_ticks_ += track->ticks;
  tracks_[key] = std::move(track);
  list_.reset();
}

void SearchIndex::Remove(TrackKey key) {
  {
    const std::lock_guard lock(mutex_);
    const auto found = tracks_.find(key);
    if (found == tracks_.end()) return;
    total_ticks_ -= found->second->ticks;
    tracks_.erase(found);
    list_.reset();
  }
  frames_.Remove(key);
}

int64_t SearchIndex::TicksOf(TrackKey key) const {
  const std::lock_guard lock(mutex_);
  const auto found = tracks_.find(key);
  return found == tracks_.end() ? 0 : found->second->ticks;
}

int64_t SearchIndex::total_ticks() const {
  const std::lock_guard lock(mutex_);
  return total_ticks_;
}

std::shared_ptr<const TrackList> SearchIndex::tracks() const {
  const std::lock_guard lock(mutex_);
  if (!list_) {
    auto list = std::make_shared<TrackList>();
    for (const auto& [key, track] : tracks_) {
      (track->pattern ? list->short_tracks : list->long_tracks).push_back(track);
    }
    list_ = std::move(list);
  }
  return list_;
}

}  // namespace barkprint
