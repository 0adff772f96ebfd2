#include "core/store/outline_blocks.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>

#include "core/base/sha256.h"
#include "core/store/keys.h"
#include "proto/timestamps.h"

namespace barkprint::inline store {
namespace {

constexpr Micros kMicrosPerHour = 3600 * kMicrosPerSecond;
constexpr int kOffsetBytes = 4;
constexpr int kHasLogTime = 0x80;  // Added to the kind.
constexpr int kHashBytes = 8;
constexpr double kCoverageSteps = 10000;

std::string HourKey(const std::string& station, Micros time) {
  return NamePrefix('b', station) + SortableNumber(time / kMicrosPerHour);
}

std::string PlaceInHour(const v1::Segment& segment) {
  std::string place;
  PutBigEndian(TimesOf(segment).first % kMicrosPerHour, kOffsetBytes, place);
  return place + segment.id();
}

Outline TakeOutline(Micros hour, ByteReader& block) {
  ByteReader place(block.Sized());
  ByteReader rest(block.Sized());
  Outline outline;
  outline.times.first = hour + static_cast<Micros>(place.BigEndian(kOffsetBytes));
  outline.id = place.rest();
  const int kind = rest.Byte();
  outline.kind = static_cast<v1::Segment::Kind>(kind % kHasLogTime % v1::Segment::Kind_ARRAYSIZE);
  outline.times.end = outline.times.first + static_cast<Micros>(rest.Varint() % kEndOfTime);
  if (rest.empty()) return outline;
  outline.details = rest.BigEndian(kHashBytes);
  outline.coverage = static_cast<double>(rest.Varint()) / kCoverageSteps;
  if (kind >= kHasLogTime) outline.logged = static_cast<Micros>(rest.BigEndian(sizeof(Micros)));
  outline.marks = rest.rest();
  return outline;
}

}  // namespace

uint64_t HashOfDetails(const v1::Segment& play) {
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream text(&bytes);
    google::protobuf::io::CodedOutputStream stream(&text);
    stream.SetSerializationDeterministic(true);  // Or its fields come in any order.
    play.track().SerializeToCodedStream(&stream);
    for (const v1::Track& track : play.tracks()) track.SerializeToCodedStream(&stream);
  }
  return std::stoull(Sha256::Of(bytes).substr(0, 2 * kHashBytes), nullptr, 16) | 1;
}

void ScanOutlineBlocks(const Database& database, const std::string& station,
                       const TimeRange& starts, const OutlineVisitor& visit) {
  if (starts.size() == 0) return;
  database.Scan({HourKey(station, std::max<Micros>(0, starts.first)),
                 HourKey(station, starts.end + kMicrosPerHour - 1)},
                [&](std::string_view key, std::string_view value) {
                  ByteReader number(key.substr(key.size() - sizeof(Micros)));
                  const Micros hour = TakeNumber(number) * kMicrosPerHour;
                  for (ByteReader block(value); !block.empty();) {
                    const Outline outline = TakeOutline(hour, block);
                    if (outline.times.first < starts.first) continue;
                    if (outline.times.first >= starts.end || !visit(outline)) return false;
                  }
                  return true;
                });
}

OutlineBlocks::Block& OutlineBlocks::BlockOf(const v1::Segment& segment) {
  const auto [entry, is_new] =
      blocks_.try_emplace(HourKey(segment.station(), TimesOf(segment).first));
  const std::string stored = is_new ? database_.Get(entry->first).value_or("") : "";
  for (ByteReader reader(stored); !reader.empty();) {
    const std::string place(reader.Sized());
    entry->second[place] = reader.Sized();
  }
  return entry->second;
}

void OutlineBlocks::Put(const v1::Segment& segment) {
  const bool has_log_time = segment.has_track() && segment.log_micros() != 0;
  std::string rest(1, static_cast<char>(segment.kind() + (has_log_time ? kHasLogTime : 0)));
  PutVarint(TimesOf(segment).size(), rest);
  if (segment.has_track()) {
    PutBigEndian(HashOfDetails(segment), kHashBytes, rest);
    PutVarint(std::llround(segment.coverage() * kCoverageSteps), rest);
    if (has_log_time) rest += SortableNumber(segment.log_micros());
    for (const std::string& mark : segment.marks()) rest += mark;
  }
  BlockOf(segment)[PlaceInHour(segment)] = std::move(rest);
}

void OutlineBlocks::Erase(const v1::Segment& segment) {
  BlockOf(segment).erase(PlaceInHour(segment));
}

void OutlineBlocks::Write(Batch& batch) const {
  for (const auto& [key, block] : blocks_) {
    std::string bytes;
    for (const auto& [place, rest] : block) {
      PutSized(place, bytes);
      PutSized(rest, bytes);
    }
    bytes.empty() ? batch.Delete(key) : batch.Put(key, std::move(bytes));
  }
}

}  // namespace barkprint::inline store
