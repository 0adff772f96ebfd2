#pragma once

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/base/cancel.h"
#include "core/base/mapped_file.h"
#include "core/index/peak_pairs.h"

namespace barkprint::inline index {

// A recording in a segment.
struct PairTrack {
  TrackKey key = 0;
  uint32_t ticks = 0;
  uint64_t stamp = 0;  // As in TrackSummary.
};

// An immutable part of the index of pairs: those of some recordings, sorted by key. Each entry has
// a position on one time line, on which the recordings follow each other. docs/formats.md gives the
// layout, which is the same in memory and in a file. Any thread may call any method.
class PairSegment {
 public:
  using Pointer = std::shared_ptr<const PairSegment>;
  using Filter = std::function<bool(const PairTrack&)>;

  // Positions before each recording, so that a query may start this long before it does.
  static constexpr uint32_t kLeadTicks = 12 * kTicksPerSecond;
  // 580 hours. Segments are not merged beyond this, and a recording is indexed up to here.
  static constexpr int kMostPositionBits = 26;
  static constexpr uint32_t kMostPositions = 1U << kMostPositionBits;

  // Of one recording, in memory.
  static Pointer Of(TrackKey key, uint64_t stamp, PieceSpan pieces);

  // Of the recordings that `keep` chooses: in the file `path`, or in memory if that is empty.
  // Needs little memory beyond the result. Throws kUnavailable or kCancelled.
  static Pointer Merge(std::span<const Pointer> parts, const Filter& keep,
                       const std::filesystem::path& path, const CancelCheck& cancelled);

  // Null if the file is damaged, or of another version.
  static Pointer Open(const std::filesystem::path& path);

  // The positions that a recording takes.
  static uint32_t RoomFor(const PairTrack& track);

  const std::filesystem::path& path() const { return path_; }  // Empty if it is in memory.
  const std::vector<PairTrack>& tracks() const { return tracks_; }
  uint32_t positions() const { return starts_.back(); }
  uint32_t size() const { return size_; }

  // The first entry whose key is at least `key`, which may be one past the last key. It is quicker
  // given `known`, the answer for a key that is no greater.
  uint32_t LowerBound(uint32_t key, uint32_t known = 0) const {
    return key_starts_ != nullptr ? NumberAt(key_starts_, key) : SearchBucket(key, known);
  }
  uint32_t PositionOf(uint32_t entry) const { return Entry(entry) & ((1U << position_bits_) - 1); }
  template <typename Visit>
  void ForPositions(uint32_t first_entry, uint32_t count, Visit visit) const {
    // Copies, since what `visit` writes could be the members.
    const char* entries = entries_;
    const uint64_t step = entry_bits_;
    const uint32_t mask = (1U << position_bits_) - 1;
    for (uint64_t bit = first_entry * step, end = bit + count * step; bit < end; bit += step)
      visit(static_cast<uint32_t>(WordAt(entries, bit)) & mask);
  }

  // Have the processor fetch what LowerBound will read first, what it will read then, and the
  // start of some entries.
  void FetchDirectory(uint32_t key) const {
    __builtin_prefetch(key_starts_ != nullptr
                           ? key_starts_ + sizeof(uint32_t) * key
                           : directory_ + sizeof(uint32_t) * (key >> rest_bits_));
  }
  void FetchBucket(uint32_t key) const {
    if (key_starts_ == nullptr) FetchEntries(BucketStart(key >> rest_bits_), 1);
  }
  void FetchEntries(uint32_t first, uint32_t count) const {
    constexpr uint32_t kEntriesPerLine = 16;
    for (const uint32_t ahead : {0U, kEntriesPerLine, 2 * kEntriesPerLine})
      __builtin_prefetch(entries_ + uint64_t{first + std::min(ahead, count)} * entry_bits_ / 8);
  }

  // Which of tracks() a position belongs to, and the position of that recording's tick 0.
  size_t TrackAt(uint32_t position) const;
  uint32_t OriginOf(size_t track) const { return starts_[track] + kLeadTicks; }

 private:
  class Writer;

  PairSegment() = default;
  static Pointer Make(const std::vector<PairTrack>& tracks, const std::filesystem::path& path,
                      const std::function<void(Writer&)>& fill);
  void Parse(std::string_view bytes);

  static uint64_t WordAt(const char* bytes, uint64_t bit) {
    uint64_t word = 0;
    std::memcpy(&word, bytes + bit / 8, sizeof(word));
    return word >> bit % 8;
  }

  // The key's low bits, above the position.
  uint64_t Entry(uint32_t entry) const {
    return WordAt(entries_, uint64_t{entry} * entry_bits_) & ((uint64_t{1} << entry_bits_) - 1);
  }

  uint32_t SearchBucket(uint32_t key, uint32_t known) const;
  void ListKeyStarts();

  static uint32_t NumberAt(const char* numbers, uint32_t index) {
    uint32_t number = 0;
    std::memcpy(&number, numbers + sizeof(number) * index, sizeof(number));
    return number;
  }

  uint32_t BucketStart(uint32_t bucket) const { return NumberAt(directory_, bucket); }

  // Appends the entries of some keys as key << 32 | position. `moves` says how far to move each
  // recording's positions.
  void Collect(uint32_t first_key, uint32_t end_key, const std::vector<int64_t>& moves,
               std::vector<uint64_t>& out) const;

  std::filesystem::path path_;
  std::string memory_;
  std::unique_ptr<MappedFile> file_;
  std::vector<PairTrack> tracks_;
  std::vector<uint32_t> starts_;  // Of each recording's room, and then the end of the last.
  const char* entries_ = nullptr;
  const char* directory_ = nullptr;      // Where each bucket of keys starts.
  const char* key_starts_ = nullptr;     // Where each key starts, in a large segment.
  std::vector<uint32_t> listed_starts_;  // Holds them, unless each bucket is one key.
  uint32_t size_ = 0;
  int rest_bits_ = 0;  // Of a key, within its bucket.
  int position_bits_ = 0;
  int entry_bits_ = 0;
};

}  // namespace barkprint::inline index
