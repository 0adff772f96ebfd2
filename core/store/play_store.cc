#include "core/store/play_store.h"

#include <algorithm>

#include "core/fingerprint/checksum.h"
#include "core/store/keys.h"
#include "core/store/records.h"
#include "proto/play_tracks.h"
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
  std::vector<std::string> keys = {NamePrefix('e', segment.station()) + SortableNumber(times.end) +
                                   segment.id()};
  for (const std::string& id : TrackIdsOf(segment))
    keys.push_back(NamePrefix('r', id) + SortableNumber(times.first) + segment.id());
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

}  // namespace

std::optional<v1::Segment> PlayStore::Find(const std::string& id) const {
  const std::optional<std::string> bytes = database_.Get(SegmentKey(id));
  if (!bytes) return std::nullopt;
  return DecodeMessage<v1::Segment>(*bytes);
}

void PlayStore::Scan(const std::string& station, const TimeRange& starts,
                     const std::function<bool(v1::Segment)>& visit) const {
  ScanOutlines(station, starts, [&](const Outline& outline) {
    std::optional<v1::Segment> segment = Find(std::string(outline.id));
    return !segment || visit(std::move(*segment));
  });
}

void PlayStore::ScanByEnd(const std::string& station,
                          const std::function<void(v1::Segment)>& visit) const {
  const std::string prefix = NamePrefix('e', station);
  database_.Scan(KeyRange::WithPrefix(prefix),
                 [&](std::string_view key, std::string_view /*start*/) {
                   if (auto segment = Find(std::string(key.substr(prefix.size() + kNumberBytes))))
                     visit(std::move(*segment));
                   return true;
                 });
}

TimeRange PlayStore::StartsOf(const std::string& track_id) const {
  TimeRange starts{kEndOfTime, 0};
  const auto widen = [&](std::string_view /*key*/, std::string_view start) {
    starts = {std::min(starts.first, FirstNumber(start)),
              std::max(starts.end, FirstNumber(start) + 1)};
    return false;
  };
  database_.Scan(KeyRange::WithPrefix(NamePrefix('r', track_id)), widen);
  database_.ScanBackward(KeyRange::WithPrefix(NamePrefix('r', track_id)), widen);
  return starts;
}

bool PlayStore::AnyAccountHasPlaysOf(const std::string& id) const {
  bool any = false;
  database_.Scan(
      KeyRange::WithPrefix("r" + id + kBeforeAccount),
      [&](std::string_view /*key*/, std::string_view /*start*/) { return !(any = true); });
  return any;
}

bool PlayStore::IsFirstOnItsStation(const v1::Segment& play) const {
  const std::string prefix = NamePrefix('r', play.track().id());
  bool first = true;
  database_.ScanBackward({prefix, prefix + SortableNumber(TimesOf(play).first)},
                         [&](std::string_view key, std::string_view /*start*/) {
                           const auto earlier =
                               Find(std::string(key.substr(prefix.size() + kNumberBytes)));
                           return first = !earlier || earlier->station() != play.station();
                         });
  return first;
}

// Its deleted tracks have plays too, so this goes by the log's own index, a track at a time.
void PlayStore::ScanIdsOfAccount(const std::string& account,
                                 const std::function<void(std::string_view)>& visit) const {
  for (std::string next = "r"; !next.empty();) {
    database_.Scan({std::exchange(next, ""), "s"},
                   [&](std::string_view key, std::string_view /*start*/) {
                     ByteReader reader(key);
                     const std::string track = TakeName(reader);
                     if (MaySee(account, track)) {
                       visit(reader.rest().substr(kNumberBytes));
                     } else {
                       next = KeyRange::WithPrefix(NamePrefix('r', track)).end;
                     }
                     return next.empty();
                   });
  }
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

std::optional<std::string> PlayStore::FindStampOfChange(uint64_t number) const {
  const std::optional<std::string> bytes = database_.Get(ChangeKey(number));
  if (!bytes) return std::nullopt;
  std::string stamp = bytes->substr(0, kNumberBytes);
  const auto change = DecodeMessage<v1::SegmentChange>(AfterNumber(*bytes));
  PutBigEndian(Checksum(0, change.segment().id()), sizeof(uint32_t), stamp);
  return stamp;
}

void PlayStore::ScanChanges(uint64_t after, const ChangeVisitor& visit) const {
  const uint64_t last = LastChange();
  if (after > last || (after < last && !database_.Get(ChangeKey(after + 1)))) {
    throw Error(ErrorCode::kFailedPrecondition,
                "the resume token has expired or is from another server: catch up with ListPlays");
  }
  database_.Scan({ChangeKey(after + 1), ChangeKey(last + 1)},
                 [&](std::string_view key, std::string_view value) {
                   return visit(FirstNumber(key.substr(1)), FirstNumber(value),
                                DecodeMessage<v1::SegmentChange>(AfterNumber(value)));
                 });
}

std::optional<Micros> PlayStore::FindSource(const std::string& station,
                                            const std::string& source_id) const {
  const std::optional<std::string> bytes = database_.Get(NamePrefix('o', station) + source_id);
  if (!bytes) return std::nullopt;
  return FirstNumber(*bytes);
}

bool PlayStore::HasSources(const std::string& station) const {
  bool any = false;
  database_.Scan(KeyRange::WithPrefix(NamePrefix('o', station)),
                 [&](std::string_view /*key*/, std::string_view /*start*/) {
                   any = true;
                   return false;
                 });
  return any;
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
    if (change.has_before()) change.mutable_before()->clear_evidence();
    batch.Put(ChangeKey(++number), SortableNumber(now) + change.SerializeAsString());
  }
  batch.Put(kLastChangeKey, SortableNumber(static_cast<int64_t>(number)));
}

void PlayStore::Store(const std::vector<v1::SegmentChange>& changes, Batch& batch) const {
  if (changes.empty()) return;
  const std::string& station = changes.front().segment().station();
  StationLog log = FindStation(station).value_or(StationLog());
  OutlineBlocks outlines(database_);
  for (const v1::SegmentChange& change : changes) {
    const v1::Segment& segment = change.segment();
    if (const std::optional<v1::Segment> old = Find(segment.id())) {
      for (std::string& key : IndexKeys(*old)) batch.Delete(std::move(key));
      outlines.Erase(*old);
    }
    if (change.type() == v1::SegmentChange::TYPE_RETRACTED) {
      batch.Delete(SegmentKey(segment.id()));
    } else {
      const TimeRange times = TimesOf(segment);
      batch.Put(SegmentKey(segment.id()), segment.SerializeAsString());
      for (const std::string& key : IndexKeys(segment)) batch.Put(key, SortableNumber(times.first));
      outlines.Put(segment);
      log = {std::max(log.logged_until, times.end), std::max(log.longest_segment, times.size())};
    }
  }
  outlines.Write(batch);
  batch.Put("n" + station, SortableNumber(log.logged_until) + SortableNumber(log.longest_segment));
}

void PlayStore::Forget(const std::string& station, Batch& batch) const {
  database_.Scan(KeyRange::WithPrefix(NamePrefix('o', station)),
                 [&](std::string_view key, std::string_view /*start*/) {
                   batch.Delete(std::string(key));
                   return true;
                 });
  batch.Delete("u" + station);
  batch.Delete("n" + station);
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
