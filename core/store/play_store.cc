#include "core/store/play_store.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>

#include <algorithm>

#include "core/base/sha256.h"
#include "core/store/keys.h"
#include "core/store/records.h"
#include "proto/timestamps.h"

namespace barkprint::inline store {
namespace {

constexpr const char* kLastChangeKey = "mlast_change";
constexpr int kMostExpiredAtOnce = 10000;
constexpr size_t kNumberBytes = 8;

std::string SegmentKey(std::string_view id) { return std::string("p").append(id); }
std::string ChangeKey(uint64_t number) {
  return "c" + SortableNumber(static_cast<int64_t>(number));
}

// The keys that lead to a segment, each with a time and then its id at the end.
std::vector<std::string> IndexKeys(const v1::Segment& segment) {
  const TimeRange times = TimesOf(segment);
  const std::string position = SortableNumber(times.first) + segment.id();
  std::vector<std::string> keys = {
      "w" + position, NamePrefix('s', segment.station()) + position,
      NamePrefix('e', segment.station()) + SortableNumber(times.end) + segment.id()};
  if (segment.has_track()) keys.push_back(NamePrefix('r', segment.track().id()) + position);
  return keys;
}

int64_t FirstNumber(std::string_view bytes) {
  ByteReader reader(bytes);
  return TakeNumber(reader);
}

std::string_view AfterNumber(std::string_view bytes) {
  ByteReader reader(bytes);
  TakeNumber(reader);
  return reader.rest();
}

StationLog DecodeStation(std::string_view bytes) {
  ByteReader reader(bytes);
  return {.logged_until = TakeNumber(reader), .longest_segment = TakeNumber(reader)};
}

uint64_t HashOf(const v1::Track& track) {
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream text(&bytes);
    google::protobuf::io::CodedOutputStream stream(&text);
    stream.SetSerializationDeterministic(true);  // Or its fields come in any order.
    track.SerializeToCodedStream(&stream);
  }
  return std::stoull(Sha256::Of(bytes).substr(0, 2 * kNumberBytes), nullptr, 16) | 1;
}

std::string IndexValue(const std::string& key, const v1::Segment& segment) {
  std::string start = SortableNumber(TimesOf(segment).first);
  if (!key.starts_with('w')) return start;
  const Outline outline = OutlineOf(segment);
  return start + SortableNumber(static_cast<int64_t>(outline.details)) +
         outline.segment.SerializeAsString();
}

KeyRange RangeOf(const std::string& prefix, const PlayStore::Selection& selection) {
  return {prefix + std::max(SortableNumber(selection.starts.first), selection.position),
          prefix + SortableNumber(selection.starts.end)};
}

}  // namespace

Outline OutlineOf(const v1::Segment& segment) {
  Outline outline{.details = segment.has_track() ? HashOf(segment.track()) : 0};
  outline.segment.set_station(segment.station());
  outline.segment.set_kind(segment.kind());
  outline.segment.set_start_micros(TimesOf(segment).first);
  outline.segment.set_length_micros(TimesOf(segment).size());
  outline.segment.set_coverage(segment.coverage());
  *outline.segment.mutable_marks() = segment.marks();
  return outline;
}

std::optional<v1::Segment> PlayStore::Find(const std::string& id) const {
  const std::optional<std::string> bytes = database_.Get(SegmentKey(id));
  if (!bytes) return std::nullopt;
  return DecodeMessage<v1::Segment>(*bytes);
}

void PlayStore::Scan(const Selection& selection,
                     const std::function<bool(std::string_view, v1::Segment)>& visit) const {
  std::string prefix = "w";
  if (!selection.station.empty()) prefix = NamePrefix('s', selection.station);
  if (!selection.track_id.empty()) prefix = NamePrefix('r', selection.track_id);
  database_.Scan(RangeOf(prefix, selection), [&](std::string_view key, std::string_view /*start*/) {
    const std::string_view position = key.substr(prefix.size());
    std::optional<v1::Segment> segment = FindAt(position);
    if (!segment || (!selection.station.empty() && segment->station() != selection.station))
      return true;
    return visit(position, std::move(*segment));
  });
}

void PlayStore::ScanOutlines(const Selection& selection,
                             const std::function<bool(std::string_view, Outline&)>& visit) const {
  Outline outline;
  if (!selection.station.empty() || !selection.track_id.empty()) {
    return Scan(selection, [&](std::string_view position, const v1::Segment& segment) {
      outline = OutlineOf(segment);
      return visit(position, outline);
    });
  }
  database_.Scan(RangeOf("w", selection), [&](std::string_view key, std::string_view value) {
    const std::string_view position = key.substr(1);
    if (value.size() > kNumberBytes) {
      ByteReader reader(AfterNumber(value));
      outline.details = static_cast<uint64_t>(TakeNumber(reader));
      const std::string_view bytes = reader.rest();
      if (outline.segment.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())))
        return visit(position, outline);
    }
    const std::optional<v1::Segment> segment = FindAt(position);  // The first release wrote it.
    if (!segment) return true;
    outline = OutlineOf(*segment);
    return visit(position, outline);
  });
}

std::optional<v1::Segment> PlayStore::FindAt(std::string_view position) const {
  return Find(std::string(position.substr(kNumberBytes)));
}

std::vector<v1::Segment> PlayStore::Overlapping(const std::string& station,
                                                const TimeRange& times) const {
  const Micros longest = FindStation(station).value_or(StationLog()).longest_segment;
  const std::string prefix = NamePrefix('e', station);
  std::vector<v1::Segment> segments;
  database_.Scan(
      {prefix + SortableNumber(times.first + 1), prefix + SortableNumber(times.end + longest)},
      [&](std::string_view key, std::string_view start) {
        if (FirstNumber(start) >= times.end) return true;
        if (auto segment = Find(std::string(key.substr(prefix.size() + kNumberBytes)))) {
          segments.push_back(std::move(*segment));
        }
        return true;
      });
  return segments;
}

std::optional<StationLog> PlayStore::FindStation(const std::string& name) const {
  const std::optional<std::string> bytes = database_.Get("n" + name);
  if (!bytes) return std::nullopt;
  return DecodeStation(*bytes);
}

void PlayStore::ScanStations(
    const std::string& first_name,
    const std::function<bool(const std::string&, const StationLog&)>& visit) const {
  database_.Scan({"n" + first_name, "o"}, [&](std::string_view key, std::string_view value) {
    return visit(std::string(key.substr(1)), DecodeStation(value));
  });
}

uint64_t PlayStore::LastChange() const {
  const std::optional<std::string> bytes = database_.Get(kLastChangeKey);
  return bytes ? FirstNumber(*bytes) : 0;
}

uint64_t PlayStore::LastExpiredChange() const {
  uint64_t number = LastChange();
  database_.Scan(KeyRange::WithPrefix("c"), [&](std::string_view key, std::string_view /*value*/) {
    number = FirstNumber(key.substr(1)) - 1;
    return false;
  });
  return number;
}

std::optional<Micros> PlayStore::FindTimeOfChange(uint64_t number) const {
  const std::optional<std::string> bytes = database_.Get(ChangeKey(number));
  if (!bytes) return std::nullopt;
  return FirstNumber(*bytes);
}

void PlayStore::ScanChanges(uint64_t after,
                            const std::function<bool(uint64_t, v1::SegmentChange)>& visit) const {
  const uint64_t last = LastChange();
  if (after > last || (after < last && !database_.Get(ChangeKey(after + 1)))) {
    throw Error(ErrorCode::kFailedPrecondition,
                "the resume token has expired or is from another server: catch up with ListPlays");
  }
  database_.Scan({ChangeKey(after + 1), ChangeKey(last + 1)}, [&](std::string_view key,
                                                                  std::string_view value) {
    return visit(FirstNumber(key.substr(1)), DecodeMessage<v1::SegmentChange>(AfterNumber(value)));
  });
}

std::optional<Micros> PlayStore::FindSource(const std::string& station,
                                            const std::string& source_id) const {
  const std::optional<std::string> bytes = database_.Get(NamePrefix('o', station) + source_id);
  if (!bytes) return std::nullopt;
  return FirstNumber(*bytes);
}

void PlayStore::ScanSources(
    const std::function<void(const std::string&, const std::string&, Micros)>& visit) const {
  database_.Scan(KeyRange::WithPrefix("o"), [&](std::string_view key, std::string_view start) {
    ByteReader reader(key);
    const std::string station = TakeName(reader);
    visit(station, std::string(reader.rest()), FirstNumber(start));
    return true;
  });
}

void PlayStore::PutSource(const std::string& station, const std::string& source_id, Micros start,
                          Batch& batch) {
  batch.Put(NamePrefix('o', station) + source_id, SortableNumber(start));
}

TimeRange PlayStore::FindReservation(const std::string& station) const {
  const std::optional<std::string> bytes = database_.Get("u" + station);
  if (!bytes) return {0, 0};
  return {FirstNumber(*bytes), FirstNumber(AfterNumber(*bytes))};
}

void PlayStore::PutReservation(const std::string& station, const TimeRange& times, Batch& batch) {
  batch.Put("u" + station, SortableNumber(times.first) + SortableNumber(times.end));
}

void PlayStore::Apply(const std::vector<v1::SegmentChange>& changes, Micros now,
                      Batch& batch) const {
  if (changes.empty()) return;
  Store(changes, batch);
  uint64_t number = LastChange();
  for (v1::SegmentChange change : changes) {
    change.mutable_segment()->clear_evidence();
    batch.Put(ChangeKey(++number), SortableNumber(now) + change.SerializeAsString());
  }
  batch.Put(kLastChangeKey, SortableNumber(static_cast<int64_t>(number)));
}

void PlayStore::Store(const std::vector<v1::SegmentChange>& changes, Batch& batch) const {
  if (changes.empty()) return;
  const std::string& station = changes.front().segment().station();
  StationLog log = FindStation(station).value_or(StationLog());
  for (const v1::SegmentChange& change : changes) {
    const v1::Segment& segment = change.segment();
    if (const std::optional<v1::Segment> old = Find(segment.id())) {
      for (std::string& key : IndexKeys(*old)) batch.Delete(std::move(key));
    }
    if (change.type() == v1::SegmentChange::TYPE_RETRACTED) {
      batch.Delete(SegmentKey(segment.id()));
    } else {
      const TimeRange times = TimesOf(segment);
      batch.Put(SegmentKey(segment.id()), segment.SerializeAsString());
      for (const std::string& key : IndexKeys(segment)) batch.Put(key, IndexValue(key, segment));
      log = {std::max(log.logged_until, times.end), std::max(log.longest_segment, times.size())};
    }
  }
  batch.Put("n" + station, SortableNumber(log.logged_until) + SortableNumber(log.longest_segment));
}

void PlayStore::MoveRest(const std::string& from, const std::string& to, Batch& batch) const {
  const std::string prefix = NamePrefix('o', from);
  database_.Scan(KeyRange::WithPrefix(prefix), [&](std::string_view key, std::string_view start) {
    batch.Delete(std::string(key));
    if (!to.empty())
      PutSource(to, std::string(key.substr(prefix.size())), FirstNumber(start), batch);
    return true;
  });
  batch.Delete("u" + from);
  batch.Delete("n" + from);
}

void PlayStore::ExpireChanges(Micros time, Batch& batch) const {
  int count = 0;
  database_.Scan(KeyRange::WithPrefix("c"), [&](std::string_view key, std::string_view value) {
    if (FirstNumber(value) >= time) return false;
    batch.Delete(std::string(key));
    return ++count < kMostExpiredAtOnce;
  });
}

}  // namespace barkprint::inline store
