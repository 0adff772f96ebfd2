#include "core/index/pair_segment.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>

#include "core/base/bytes.h"
#include "core/base/draft_file.h"
#include "core/fingerprint/checksum.h"

namespace barkprint::inline index {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view kSignature = "Barkprint pairs 1\n";
constexpr int kPairNumberBytes = 4;
constexpr int kPairStampBytes = 8;
constexpr uint32_t kRoomStep = 512;  // Each recording's room is a multiple of this.
constexpr int kLogOfBucketSize = 4;
constexpr size_t kPadding = sizeof(uint64_t);  // Entries are read as whole words.
constexpr size_t kFlushedBytes = 1 << 16;
constexpr uint32_t kEntriesSortedAtOnce = 1 << 12;
// From 5 hours on, searching the buckets costs enough to be worth a list of 16 MB.
constexpr uint32_t kEntriesWorthKeyStarts = 1 << 19;
constexpr int64_t kDropped = INT64_MIN;

std::vector<uint32_t> StartsOf(const std::vector<PairTrack>& tracks) {
  std::vector<uint32_t> starts = {0};
  for (const PairTrack& track : tracks)
    starts.push_back(starts.back() + PairSegment::RoomFor(track));
  return starts;
}

int PositionBits(uint32_t positions) {
  return static_cast<int>(std::bit_width(std::max(positions, 1U) - 1));
}

// There is about one entry for each position, so this makes buckets of 8 to 16.
int RestBits(int position_bits) {
  return kPairKeyBits - std::max(0, position_bits - kLogOfBucketSize);
}

size_t DirectoryBytes(int rest_bits) {
  return ((size_t{1} << (kPairKeyBits - rest_bits)) + 1) * kPairNumberBytes;
}

}  // namespace

// Takes the entries in order.
class PairSegment::Writer {
 public:
  Writer(const std::vector<PairTrack>& tracks, std::function<void(std::string_view)> sink)
      : sink_(std::move(sink)),
        position_bits_(PositionBits(StartsOf(tracks).back())),
        rest_bits_(RestBits(position_bits_)),
        bytes_(kSignature) {
    PutBigEndian(tracks.size(), kPairNumberBytes, bytes_);
    for (const PairTrack& track : tracks) {
      PutBigEndian(track.key, kPairNumberBytes, bytes_);
      PutBigEndian(track.ticks, kPairNumberBytes, bytes_);
      PutBigEndian(track.stamp, kPairStampBytes, bytes_);
    }
  }

  // Each is key << 32 | position.
  void Add(const std::vector<uint64_t>& entries) {
    for (const uint64_t entry : entries) {
      const uint64_t key = entry >> 32;
      while (directory_.size() <= key >> rest_bits_) directory_.push_back(size_);
      pending_ |= (key % (1U << rest_bits_) << position_bits_ | static_cast<uint32_t>(entry))
                  << pending_bits_;
      for (pending_bits_ += rest_bits_ + position_bits_; pending_bits_ >= 8;
           pending_bits_ -= 8, pending_ >>= 8)
        bytes_.push_back(static_cast<char>(pending_));
      ++size_;
    }
    if (bytes_.size() >= kFlushedBytes) Flush();
  }

  void Finish() {
    bytes_.push_back(static_cast<char>(pending_));
    bytes_.append(kPadding, '\0');
    directory_.resize(DirectoryBytes(rest_bits_) / kPairNumberBytes, size_);
    bytes_.append(reinterpret_cast<const char*>(directory_.data()), DirectoryBytes(rest_bits_));
    Flush();
    PutBigEndian(checksum_, kPairNumberBytes, bytes_);
    Flush();
  }

 private:
  void Flush() {
    checksum_ = Checksum(checksum_, bytes_);
    sink_(bytes_);
    bytes_.clear();
  }

  std::function<void(std::string_view)> sink_;
  int position_bits_;
  int rest_bits_;
  std::string bytes_;
  std::vector<uint32_t> directory_;
  uint32_t size_ = 0;
  uint64_t pending_ = 0;
  int pending_bits_ = 0;
  uint32_t checksum_ = 0;
};

uint32_t PairSegment::RoomFor(const PairTrack& track) {
  return (kLeadTicks + track.ticks + kRoomStep - 1) / kRoomStep * kRoomStep;
}

PairSegment::Pointer PairSegment::Make(const std::vector<PairTrack>& tracks,
                                       const std::filesystem::path& path,
                                       const std::function<void(Writer&)>& fill) {
  const auto write = [&](const std::function<void(std::string_view)>& sink) {
    Writer writer(tracks, sink);
    fill(writer);
    writer.Finish();
  };
  if (path.empty()) {
    std::shared_ptr<PairSegment> segment(new PairSegment);
    write([&](std::string_view bytes) { segment->memory_ += bytes; });
    segment->memory_.shrink_to_fit();
    segment->Parse(segment->memory_);
    return segment;
  }
  DraftFile file(path);
  write(std::bind_front(&DraftFile::Write, &file));
  file.Commit();
  Pointer segment = Open(path);
  if (segment) return segment;
  std::error_code error;
  std::filesystem::remove(path, error);
  throw Error(ErrorCode::kUnavailable, "cannot read " + path.string() + " back");
}

PairSegment::Pointer PairSegment::Of(TrackKey key, uint64_t stamp, PieceSpan pieces) {
  pieces = PiecesBetween(pieces, 0, SecondOf(kMostPositions - kLeadTicks));
  const auto ticks = static_cast<uint32_t>(pieces.empty() ? 0 : pieces.back().end_tick());
  std::vector<uint64_t> entries;
  for (const CatalogPair& pair : CatalogPairs(PeakRun(pieces)))
    entries.push_back(uint64_t{pair.key} << 32 | (kLeadTicks + pair.tick));
  std::ranges::sort(entries);
  return Make({{key, ticks, stamp}}, {}, [&](Writer& writer) { writer.Add(entries); });
}

PairSegment::Pointer PairSegment::Merge(std::span<const Pointer> parts, const Filter& keep,
                                        const std::filesystem::path& path,
                                        const CancelCheck& cancelled) {
  std::vector<PairTrack> tracks;
  std::vector<std::vector<int64_t>> moves;  // For each part, by step of its time line.
  // After a power cut, a recording that the database lost and took again is in two parts.
  std::set<TrackKey> taken;
  int64_t end = 0;
  for (const Pointer& part : parts) {
    std::vector<int64_t>& move = moves.emplace_back();
    for (size_t i = 0; i < part->tracks_.size(); ++i) {
      const bool kept = keep(part->tracks_[i]) && taken.insert(part->tracks_[i].key).second;
      move.resize(part->starts_[i + 1] / kRoomStep, kept ? end - part->starts_[i] : kDropped);
      if (!kept) continue;
      tracks.push_back(part->tracks_[i]);
      end += RoomFor(tracks.back());
    }
  }
  const uint32_t keys_at_once =
      (1U << kPairKeyBits) / std::bit_ceil(static_cast<uint32_t>(end) / kEntriesSortedAtOnce + 1);
  return Make(tracks, path, [&](Writer& writer) {
    std::vector<uint64_t> entries;
    for (uint32_t key = 0; key < 1U << kPairKeyBits; key += keys_at_once) {
      ThrowIfCancelled(cancelled);
      entries.clear();
      for (size_t i = 0; i < parts.size(); ++i) {
        const ptrdiff_t before = std::ssize(entries);
        parts[i]->Collect(key, key + keys_at_once, moves[i], entries);
        std::inplace_merge(entries.begin(), entries.begin() + before, entries.end());
      }
      writer.Add(entries);
    }
  });
}

void PairSegment::Collect(uint32_t first_key, uint32_t end_key, const std::vector<int64_t>& moves,
                          std::vector<uint64_t>& out) const {
  uint64_t bucket = first_key >> rest_bits_;
  for (uint32_t entry = LowerBound(first_key), end = LowerBound(end_key); entry < end; ++entry) {
    while (BucketStart(bucket + 1) <= entry) ++bucket;
    const uint32_t position = PositionOf(entry);
    const int64_t move = moves[position / kRoomStep];
    if (move == kDropped) continue;
    out.push_back((bucket << rest_bits_ | Entry(entry) >> position_bits_) << 32 |
                  (position + move));
  }
}

PairSegment::Pointer PairSegment::Open(const std::filesystem::path& path) {
  std::shared_ptr<PairSegment> segment(new PairSegment);
  segment->path_ = path;
  try {
    segment->file_ = std::make_unique<MappedFile>(path);
    const std::string_view bytes = segment->file_->bytes();
    if (!bytes.starts_with(kSignature)) return nullptr;
    const size_t summed = bytes.size() - kPairNumberBytes;
    if (ByteReader(bytes.substr(summed)).BigEndian(kPairNumberBytes) !=
        Checksum(0, bytes.substr(0, summed)))
      return nullptr;
    segment->Parse(bytes);
  } catch (const Error&) {
    return nullptr;
  }
  return segment;
}

void PairSegment::Parse(std::string_view bytes) {
  ByteReader reader(bytes.substr(kSignature.size()));
  for (uint64_t left = reader.BigEndian(kPairNumberBytes); left > 0; --left) {
    tracks_.push_back({static_cast<TrackKey>(reader.BigEndian(kPairNumberBytes)),
                       static_cast<uint32_t>(reader.BigEndian(kPairNumberBytes)),
                       reader.BigEndian(kPairStampBytes)});
  }
  starts_ = StartsOf(tracks_);
  position_bits_ = PositionBits(positions());
  rest_bits_ = RestBits(position_bits_);
  entry_bits_ = rest_bits_ + position_bits_;
  entries_ =
      reader.Take(reader.rest().size() - DirectoryBytes(rest_bits_) - kPairNumberBytes).data();
  directory_ = reader.rest().data();
  size_ = BucketStart(1U << (kPairKeyBits - rest_bits_));
  if (rest_bits_ == 0) key_starts_ = directory_;
  if (rest_bits_ > 0 && size_ >= kEntriesWorthKeyStarts) ListKeyStarts();
}

void PairSegment::ListKeyStarts() {
  listed_starts_.resize((1U << kPairKeyBits) + 1);
  for (uint32_t bucket = 0; bucket < 1U << (kPairKeyBits - rest_bits_); ++bucket) {
    uint32_t* counts = &listed_starts_[(bucket << rest_bits_) + 1];
    for (uint32_t entry = BucketStart(bucket), end = BucketStart(bucket + 1); entry < end; ++entry)
      ++counts[Entry(entry) >> position_bits_];
  }
  std::partial_sum(listed_starts_.begin(), listed_starts_.end(), listed_starts_.begin());
  key_starts_ = reinterpret_cast<const char*>(listed_starts_.data());
}

uint32_t PairSegment::SearchBucket(uint32_t key, uint32_t known) const {
  const uint32_t bucket = key >> rest_bits_;
  const uint64_t least = uint64_t{key % (1U << rest_bits_)} << position_bits_;
  uint32_t first = std::max(BucketStart(bucket), known);
  if (least == 0 || Entry(first) >= least) return first;
  uint32_t count = BucketStart(bucket + 1) - first;
  if (count == 0) return first;
  // The entry at `first` is below the key. Arithmetic, since no branch could be predicted.
  for (uint32_t half = 0; (half = count / 2) > 0; count -= half)
    first += half * static_cast<uint32_t>(Entry(first + half) < least);
  return first + 1;
}

size_t PairSegment::TrackAt(uint32_t position) const {
  return std::ranges::upper_bound(starts_, position) - starts_.begin() - 1;
}

}  // namespace barkprint::inline index
