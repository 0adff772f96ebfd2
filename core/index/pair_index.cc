#include "core/index/pair_index.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace barkprint::inline index {
namespace {

namespace fs = std::filesystem;

// 9 hours, or 4 MB. An ingest merges segments in memory up to here, and Tend saves as much.
constexpr uint32_t kMuchInMemory = 1 << 20;

// A segment joins the smaller ones once they have this share of its size together. Each segment
// costs a search its lookups, and each merge costs a rewrite.
constexpr uint32_t kMergeRatio = 4;

// The smallest of `segments` that are worth merging and fit in `most` positions. May be one.
std::vector<PairSegment::Pointer> SmallestRun(std::vector<PairSegment::Pointer> segments,
                                              uint32_t most) {
  std::ranges::stable_sort(segments, {}, &PairSegment::positions);
  size_t count = 0;
  uint64_t total = 0;
  for (size_t i = 0; i < segments.size() && total + segments[i]->positions() <= most; ++i) {
    if (i == 0 || segments[i]->positions() <= kMergeRatio * total) count = i + 1;
    total += segments[i]->positions();
  }
  segments.resize(count);
  return segments;
}

}  // namespace

std::vector<TrackKey> PairIndex::Open(const fs::path& folder,
                                      const std::map<TrackKey, uint64_t>& stamps) {
  folder_ = folder;
  std::multimap<uint64_t, fs::path, std::greater<>> files;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename();
    uint64_t number = 0;
    std::from_chars(name.data(), name.data() + name.size(), number);
    if (number > 0) files.emplace(number, entry.path());
    last_file_ = std::max(last_file_, number);
  }
  std::vector<TrackKey> held;
  const Lock lock(mutex_);
  // The newest first: a kill may have left the parts of a merge beside its result.
  for (const auto& [number, path] : files) {
    const auto segment = path.extension() == ".pairs" ? PairSegment::Open(path) : nullptr;
    const auto is_stale = [&](const PairTrack& track) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
      const auto stamp = stamps.find(track.key);
      return stamp != stamps.end() && (stamp->second != track.stamp || stamps_.contains(track.key));
    };
    if (!segment || std::ranges::any_of(segment->tracks(), is_stale)) {
      fs::remove(path, error);
      continue;
    }
    segments_.push_back(segment);
    for (const PairTrack& track : segment->tracks()) {
      if (!stamps.contains(track.key)) continue;
      stamps_[track.key] = track.stamp;
      held.push_back(track.key);
    }
  }
  return held;
}

void PairIndex::Add(TrackKey key, uint64_t stamp, PieceSpan pieces) {
  const PairSegment::Pointer added = PairSegment::Of(key, stamp, pieces);
  ++additions_;
  const Lock merge_lock(merge_mutex_);
  {
    const Lock lock(mutex_);
    stamps_[key] = stamp;
    segments_.push_back(added);
  }
  Segments parts = segments();
  std::erase_if(parts, [&](const auto& part) ABSL_EXCLUSIVE_LOCKS_REQUIRED(merge_mutex_) {
    return !part->path().empty() || std::ranges::count(saving_, part) > 0;
  });
  parts = SmallestRun(std::move(parts), kMuchInMemory);
  if (parts.size() > 2)
    Replace(parts,
            PairSegment::Merge(parts, std::bind_front(&PairIndex::Holds, this), {}, nullptr));
}

void PairIndex::Remove(TrackKey key) {
  const Lock lock(mutex_);
  stamps_.erase(key);
  has_removed_ = true;
}

bool PairIndex::Holds(const PairTrack& track) const {
  const Lock lock(mutex_);
  const auto found = stamps_.find(track.key);
  return found != stamps_.end() && found->second == track.stamp;
}

uint32_t PairIndex::LivePositions(const PairSegment& segment) const {
  uint32_t positions = 0;
  for (const PairTrack& track : segment.tracks())
    positions += Holds(track) ? PairSegment::RoomFor(track) : 0;
  return positions;
}

void PairIndex::Replace(const Segments& parts, const PairSegment::Pointer& merged) {
  {
    const Lock lock(mutex_);
    std::erase_if(segments_,
                  [&](const auto& segment) { return std::ranges::count(parts, segment) > 0; });
    if (merged) segments_.push_back(merged);
  }
  std::error_code error;
  for (const auto& part : parts) {
    if (!part->path().empty()) fs::remove(part->path(), error);
  }
}

// What to write to one file next, or nothing.
PairIndex::Segments PairIndex::ChooseMerge(Saving saving) {
  const Lock merge_lock(merge_mutex_);
  saving_.clear();
  Segments files;
  uint32_t unsaved = 0;
  for (const auto& segment : segments()) {
    if (!segment->path().empty()) {
      files.push_back(segment);
    } else if (unsaved + segment->positions() <= PairSegment::kMostPositions) {
      saving_.push_back(segment);
      unsaved += segment->positions();
    }
  }
  if (unsaved >= (saving == Saving::kAll ? 1 : kMuchInMemory)) return saving_;
  saving_.clear();
  if (Segments run = SmallestRun(files, PairSegment::kMostPositions); run.size() > 1) return run;
  if (!has_removed_.exchange(false)) return {};
  for (const auto& file : files) {
    if (LivePositions(*file) >= file->positions() / 4 * 3) continue;
    has_removed_ = true;  // Other files may need it too.
    return {file};
  }
  return {};
}

void PairIndex::Tend(Saving saving, const CancelCheck& cancelled) {
  if (folder_.empty()) return;
  // First what needs no room on the disk.
  if (has_removed_) {
    const Lock merge_lock(merge_mutex_);
    Segments dead = segments();
    std::erase_if(dead, [this](const auto& segment) { return LivePositions(*segment) > 0; });
    Replace(dead, nullptr);
  }
  for (Segments parts; !(parts = ChooseMerge(saving)).empty(); saving = Saving::kIfMuch) {
    std::error_code error;
    fs::create_directory(folder_, error);
    // What is in memory is small, and is saved even when the server stops.
    Replace(parts, PairSegment::Merge(parts, std::bind_front(&PairIndex::Holds, this),
                                      folder_ / fmt::format("{:06}.pairs", ++last_file_),
                                      parts.front()->path().empty() ? nullptr : cancelled));
  }
}

std::vector<PairSegment::Pointer> PairIndex::segments() const {
  const Lock lock(mutex_);
  return segments_;
}

std::vector<PairCandidate> PairIndex::Search(const PeakRun& query, int64_t first_tick,
                                             const PairEffort& effort) const {
  const Segments all = segments();
  if (all.empty()) return {};
  uint64_t entries = 0;
  for (const auto& segment : all) entries += segment->size();
  PairVoter voter(query, first_tick, effort, entries);
  std::vector<PairCandidate> candidates;
  for (const auto& segment : all) {
    // Places that tie with the last are kept, so that the segments' order does not matter.
    const int least_votes = candidates.size() < effort.places ? 0 : candidates.back().votes - 1;
    for (const PairCandidate& candidate : voter.Vote(*segment, least_votes)) {
      if (Holds(candidate.track)) candidates.push_back(candidate);
    }
    std::ranges::sort(candidates, {}, [](const PairCandidate& one) {
      return std::tuple(-one.votes, one.track.key, one.start);
    });
    if (candidates.size() > effort.places) candidates.resize(effort.places);
  }
  return candidates;
}

}  // namespace barkprint::inline index
