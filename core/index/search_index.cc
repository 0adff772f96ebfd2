#include "core/index/search_index.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/index/embedding.h"

namespace barkprint::inline index {
namespace {

// Past each of these multiples of the flat index's frames, the index is trained anew, with three
// times the lists. The steps widen, since a training costs the product of frames and lists.
constexpr std::array<int64_t, 6> kGrowthSteps = {1, 6, 36, 216, 4096, 32768};
constexpr int kFewestLists = 96;
constexpr int kGrowthOfLists = 3;

constexpr int64_t kFewestSampled = 8192;
constexpr int64_t kSampleRun = 16;  // Seconds read together.
constexpr size_t kTracksAddedWhileLocked = 8;

// Ingest waits for a training that it outruns by this much. Both indexes would grow with it.
constexpr int kGrowthWhileTraining = 2;

}  // namespace

bool SearchIndex::KeepsForScans(const TrackSummary& track) const {
  return track.ticks <= kShortRecordingTicks ||
         FitsForScans(total_ticks() + track.ticks, track.has_peaks);
}

bool SearchIndex::FitsForScans(int64_t ticks, bool has_peaks) const {
  return static_cast<double>(ticks) <= share_ * kTicksKeptForScans / (has_peaks ? 1 : 2);
}

// `pieces` are only read if KeepsForScans, and a long one may do without. An earlier entry of the
// recording is replaced.
void SearchIndex::Register(const TrackSummary& summary, PieceSpan pieces) {
  auto track = std::make_shared<IndexedTrack>(IndexedTrack{summary});
  if (track->ticks <= kShortRecordingTicks && !pieces.empty() && pieces.front().number == 0) {
    track->pattern.emplace(SignRun(pieces));
  } else if (!pieces.empty() && KeepsForScans(summary) && summary.has_peaks) {
    track->peaks.emplace(PeakRun(pieces));
  } else if (!pieces.empty() && KeepsForScans(summary)) {
    track->signs.emplace(SignRun(pieces));
  }
  const Lock lock(mutex_);
  if (!tracks_.contains(summary.key)) total_ticks_ += track->ticks;
  without_peaks_.erase(summary.key);
  if (!summary.has_peaks) without_peaks_.insert(summary.key);
  ShelfOf(*track).list.reset();
  tracks_[summary.key] = std::move(track);
}

void SearchIndex::Restore(const std::vector<TrackSummary>& tracks, std::optional<SavedIndex> saved,
                          const CancelCheck& cancelled) {
  int64_t ticks = 0;
  for (const TrackSummary& track : tracks) ticks += track.ticks;
  // A catalog that is far too large to be scanned unasked gains little from having a part at hand.
  const bool keeps_long = FitsForScans(ticks / 2, /*has_peaks=*/true);
  for (const TrackSummary& track : tracks) {
    ThrowIfCancelled(cancelled);
    const bool kept = (keeps_long || track.ticks <= kShortRecordingTicks) && KeepsForScans(track);
    const PieceParts parts = track.has_peaks && track.ticks > kShortRecordingTicks
                                 ? PieceParts::kPeaks
                                 : PieceParts::kFeatures;
    Register(track, kept ? source_.ReadOver(track.key, {0, track.ticks}, parts) : Fingerprint());
  }
  if (!saved && WantsRetraining()) return Retrain(cancelled);
  std::set<TrackKey> held;
  if (saved) {
    for (const TrackSummary& track : tracks) {
      const auto stamp = saved->stamps.find(track.key);
      if (stamp != saved->stamps.end() && stamp->second == track.stamp) held.insert(track.key);
    }
    if (held.size() < saved->stamps.size())
      saved->frames->RemoveIf([&](TrackKey key) { return !held.contains(key); });
    const Lock lock(mutex_);
    frames_ = saved->frames;
  }
  for (const TrackSummary& track : tracks) {
    ThrowIfCancelled(cancelled);
    if (held.contains(track.key)) continue;
    CurrentFrames()->Add(Embed(track));
    unsaved_frames_ += SecondOf(track.ticks);
  }
}

void SearchIndex::RestorePairs(const std::vector<TrackSummary>& tracks,
                               const std::filesystem::path& folder, const CancelCheck& cancelled) {
  std::map<TrackKey, uint64_t> missing;
  for (const TrackSummary& track : tracks) {
    if (track.has_peaks) missing[track.key] = track.stamp;
  }
  for (const TrackKey key : pairs_.Open(folder, missing)) missing.erase(key);
  for (bool can_save = true; const auto& [key, stamp] : missing) {
    ThrowIfCancelled(cancelled);
    pairs_.Add(key, stamp, source_.ReadParts(key, 0, kLastPieceNumber, PieceParts::kPeaks));
    try {
      if (can_save) pairs_.Tend(PairIndex::Saving::kIfMuch, cancelled);
    } catch (const Error&) {
      can_save = false;  // A full disk must not stop the server. The next Tend reports it.
    }
  }
}

void SearchIndex::Add(TrackKey key, PieceSpan pieces, uint64_t stamp) {
  if (pieces.empty()) return;
  const EmbeddedTrack embedded(key, pieces);
  if (HasPeaks(pieces)) pairs_.Add(key, stamp, pieces);
  const Lock lock(change_mutex_);
  CurrentFrames()->Add(embedded);
  Register({key, pieces.back().end_tick(), stamp, HasPeaks(pieces)}, pieces);
  unsaved_frames_ += std::ssize(pieces);
}

void SearchIndex::AddPeaks(TrackKey key, PieceSpan pieces, uint64_t stamp) {
  pairs_.Add(key, stamp, pieces);
  const Lock lock(change_mutex_);
  Register({key, TicksOf(key), stamp, /*has_peaks=*/true}, pieces);
}

bool SearchIndex::all_have_peaks() const {
  const Lock lock(mutex_);
  return without_peaks_.empty();
}

void SearchIndex::Remove(TrackKey key) {
  pairs_.Remove(key);
  const Lock change_lock(change_mutex_);
  {
    const Lock lock(mutex_);
    const auto found = tracks_.find(key);
    if (found == tracks_.end()) return;
    total_ticks_ -= found->second->ticks;
    unsaved_frames_ += SecondOf(found->second->ticks);
    ShelfOf(*found->second).list.reset();
    tracks_.erase(found);
    without_peaks_.erase(key);
  }
  has_removed_ = frames()->lists() > 0;
  if (!has_removed_) DropRemoved(*CurrentFrames());
}

void SearchIndex::DropRemoved(FrameIndex& frames) const {
  std::vector<bool> present;
  for (const TrackSummary& track : TracksAfter(0)) {
    present.resize(size_t{track.key} + 1);
    present[track.key] = true;
  }
  frames.RemoveIf([&](TrackKey key) { return key >= present.size() || !present[key]; });
}

void SearchIndex::Purge() {
  const Lock lock(change_mutex_);
  if (std::exchange(has_removed_, false)) DropRemoved(*CurrentFrames());
}

int SearchIndex::ListsWanted() const {
  int lists = 0;
  const int64_t frames = SecondOf(total_ticks());
  for (const int64_t step : kGrowthSteps) {
    if (static_cast<double>(frames) <= share_ * static_cast<double>(step * most_flat_frames_) ||
        frames <= most_flat_frames_ || frames < kGrowthOfLists * lists * FrameIndex::kSamplePerList)
      break;
    lists = lists == 0 ? static_cast<int>(std::min<int64_t>(kFewestLists, most_flat_frames_ / 64))
                       : lists * kGrowthOfLists;
  }
  return lists;
}

bool SearchIndex::WantsRetraining() const { return ListsWanted() > frames()->lists(); }

std::vector<TrackSummary> SearchIndex::TracksAfter(TrackKey key) const {
  const Lock lock(mutex_);
  std::vector<TrackSummary> tracks;
  for (auto track = tracks_.upper_bound(key); track != tracks_.end(); ++track)
    tracks.push_back(*track->second);
  return tracks;
}

EmbeddedTrack SearchIndex::Embed(const TrackSummary& track) const {
  return {track.key, source_.ReadOver(track.key, {0, track.ticks}, PieceParts::kFeatures)};
}

// About `count` vectors, in runs that are spread evenly over the catalog.
std::vector<float> SearchIndex::Sample(int64_t count, const CancelCheck& cancelled) const {
  const int64_t stride = std::max(kSampleRun, SecondOf(total_ticks()) * kSampleRun / count);
  std::vector<float> sample;
  int64_t second = 0;
  for (const TrackSummary& track : TracksAfter(0)) {
    ThrowIfCancelled(cancelled);
    for (; second < SecondOf(track.ticks); second += stride) {
      const EmbeddedTrack run(track.key, source_.Read(track.key, second, second + kSampleRun));
      sample.insert(sample.end(), run.vectors.begin(), run.vectors.end());
    }
    second -= SecondOf(track.ticks);
  }
  return sample;
}

// Clang cannot follow a lock that is taken on a condition.
void SearchIndex::Retrain(const CancelCheck& cancelled) ABSL_NO_THREAD_SAFETY_ANALYSIS {
  const int lists = ListsWanted();
  const int64_t most_ticks = kGrowthWhileTraining * total_ticks();
  const std::vector<float> sample =
      Sample(std::max(kFewestSampled, lists * FrameIndex::kSamplePerList), cancelled);
  // Recordings may have few frames, or none, for their length.
  const bool enough =
      lists > 0 && std::ssize(sample) / kEmbeddingSize >= std::max(lists, kFewestLists);
  const auto fresh = enough ? std::make_shared<FrameIndex>(sample, lists, cancelled)
                            : std::make_shared<FrameIndex>();
  TrackKey last = 0;
  std::unique_lock<std::mutex> change_lock(change_mutex_, std::defer_lock);
  const auto add = [&](const std::vector<TrackSummary>& tracks) {
    for (const TrackSummary& track : tracks) {
      ThrowIfCancelled(cancelled);
      if (!change_lock && total_ticks() > most_ticks) change_lock.lock();
      fresh->Add(Embed(track));
      last = track.key;
    }
    return tracks.size();
  };
  // Ingest goes on meanwhile. It is held up only for the last few, or if it is the faster.
  for (size_t before = SIZE_MAX, added = 0;
       (added = add(TracksAfter(last))) > kTracksAddedWhileLocked && added < before;) {
    before = added;
  }
  if (!change_lock) change_lock.lock();
  add(TracksAfter(last));
  DropRemoved(*fresh);
  has_removed_ = false;
  unsaved_frames_ = fresh->size();
  const Lock lock(mutex_);
  frames_ = fresh;
}

void SearchIndex::Save(const std::filesystem::path& path) {
  const Lock lock(change_mutex_);
  if (frames()->lists() == 0) return;
  if (std::exchange(has_removed_, false)) DropRemoved(*CurrentFrames());
  SavedIndex saved{CurrentFrames()};
  for (const TrackSummary& track : TracksAfter(0)) saved.stamps[track.key] = track.stamp;
  SaveIndex(saved, path);
  unsaved_frames_ = 0;
}

std::shared_ptr<FrameIndex> SearchIndex::CurrentFrames() const {
  const Lock lock(mutex_);
  return frames_;
}

int64_t SearchIndex::TicksOf(TrackKey key) const {
  const Lock lock(mutex_);
  const auto found = tracks_.find(key);
  return found == tracks_.end() ? 0 : found->second->ticks;
}

int64_t SearchIndex::total_ticks() const {
  const Lock lock(mutex_);
  return total_ticks_;
}

std::shared_ptr<const TrackList> SearchIndex::ListOf(Shelf* shelf) const {
  const Lock lock(mutex_);
  if (!shelf->list) {
    auto list = std::make_shared<TrackList>();
    for (const auto& [key, track] : tracks_) {
      if (track->pattern.has_value() == shelf->of_short_tracks) list->push_back(track);
    }
    shelf->list = std::move(list);
  }
  return shelf->list;
}

}  // namespace barkprint::inline index
