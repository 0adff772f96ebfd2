#include "server/log/play_log.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/store/records.h"
#include "proto/timestamps.h"

namespace barkprint {
namespace {

Error NoSuchSegment(const std::string& id) {
  return {ErrorCode::kNotFound, "no segment has the id " + id};
}

Journal::Effect ApplyKeepAir(const internal::Change& change, Batch& batch) {
  const internal::KeepAir& air = change.keep_air();
  AirStore::Add(air.station(), {air.origin(), DecodeBlock(air.pieces())}, change.time(), batch);
  return {};
}

}  // namespace

PlayLog::PlayLog(Database& database, Journal& journal)
    : database_(database), journal_(journal), tracks_(database), store_(database) {
  for (const auto& [kind, rule] :
       {std::pair(internal::Change::kObserve, &PlayLog::ApplyObserve),
        std::pair(internal::Change::kDeleteSegment, &PlayLog::ApplyDelete),
        std::pair(internal::Change::kPlaceSource, &PlayLog::ApplyPlace),
        std::pair(internal::Change::kCopySegments, &PlayLog::ApplyCopy)}) {
    journal_.SetRule(kind, change_mutex_, std::bind_front(rule, this));
  }
  journal_.SetRule(internal::Change::kKeepAir, air_mutex_, ApplyKeepAir);
}

Merged PlayLog::Record(const Observation& observation, Micros broken_off_at) {
  TimesOf(observation.segment);  // Throws here what would otherwise stop every node.
  internal::Change change;
  internal::Observe& observe = *change.mutable_observe();
  *observe.mutable_segment() = observation.segment;
  observe.mutable_beaten()->Add(observation.beaten.begin(), observation.beaten.end());
  for (const TimeRange& times : observation.unheard) {
    internal::Observe::Span& span = *observe.add_unheard();
    span.set_first(times.first);
    span.set_end(times.end);
  }
  observe.set_broken_off_at(broken_off_at);
  std::optional<ChangeResult> result = journal_.SubmitOrHold(std::move(change));
  return result ? std::move(result->merged) : MergeWithStored(observation);
}

Merged PlayLog::MergeWithStored(const Observation& observation) const {
  const auto in_catalog = [this](const v1::Track& track) {
    const std::optional<StoredTrack> stored = tracks_.Find(track.id());
    return stored && stored->track.audio_sha256() == track.audio_sha256();
  };
  const v1::Segment& segment = observation.segment;
  return Merge(observation, store_.Overlapping(segment.station(), Neighborhood(segment)),
               in_catalog);
}

bool PlayLog::WasHeardBeyond(const std::string& station, Micros time) const {
  return std::ranges::any_of(
      store_.Overlapping(station, {time, time + kMicrosPerSecond}),
      [](const v1::Segment& segment) { return segment.kind() != v1::Segment::KIND_GAP; });
}

Journal::Effect PlayLog::ApplyObserve(const internal::Change& change, Batch& batch) {
  const internal::Observe& observe = change.observe();
  // A node that wakes after its caller has moved on must not add its guess at the last seconds.
  if (observe.broken_off_at() != 0 &&
      WasHeardBeyond(observe.segment().station(), observe.broken_off_at() + kMicrosPerSecond))
    return {};
  Observation observation{observe.segment(), {observe.beaten().begin(), observe.beaten().end()}};
  for (const auto& span : observe.unheard())
    observation.unheard.push_back({span.first(), span.end()});
  Journal::Effect effect{.result = {.merged = MergeWithStored(observation)}};
  store_.Apply(effect.result.merged.changes, change.time(), batch);
  if (!effect.result.merged.changes.empty()) effect.when_written = [this] { WakeWatchers(); };
  return effect;
}

internal::Change KeepAirChange(const std::string& station, const AirBlock& block) {
  internal::Change change;
  change.mutable_keep_air()->set_station(station);
  change.mutable_keep_air()->set_origin(block.origin);
  change.mutable_keep_air()->set_pieces(EncodeAirBlock(block.pieces));
  return change;
}

void PlayLog::KeepAir(const std::string& station, const AirBlock& block) {
  if (!block.pieces.empty()) journal_.SubmitOrHold(KeepAirChange(station, block));
}

v1::Segment PlayLog::Get(const std::string& id) const {
  std::optional<v1::Segment> segment = store_.Find(id);
  if (!segment) throw NoSuchSegment(id);
  return std::move(*segment);
}

void PlayLog::Delete(const std::string& id) {
  internal::Change change;
  change.set_delete_segment(id);
  journal_.Submit(std::move(change));
}

Journal::Effect PlayLog::ApplyDelete(const internal::Change& change, Batch& batch) {
  std::optional<v1::Segment> segment = store_.Find(change.delete_segment());
  if (!segment) return {.result = {.refusal = NoSuchSegment(change.delete_segment())}};
  v1::SegmentChange retraction;
  retraction.set_type(v1::SegmentChange::TYPE_RETRACTED);
  *retraction.mutable_segment() = std::move(*segment);
  store_.Apply({retraction}, change.time(), batch);
  return {.when_written = [this] { WakeWatchers(); }};
}

Journal::Effect PlayLog::ApplyCopy(const internal::Change& change, Batch& batch) {
  std::vector<v1::SegmentChange> additions;
  for (const v1::Segment& segment : change.copy_segments().segments()) {
    if (!store_.Find(segment.id())) *additions.emplace_back().mutable_segment() = segment;
  }
  store_.Store(additions, batch);
  return {};
}

void PlayLog::WakeWatchers() {
  const std::lock_guard lock(watchers_mutex_);
  for (const auto& watcher : watchers_) {
    if (const auto wake = watcher.lock()) (*wake)();
  }
}

Micros PlayLog::Place(const std::string& station, const std::string& source_id) {
  if (const auto start = store_.FindSource(station, source_id)) return *start;
  if (!source_id.empty() && (journal_.holds_changes() || !journal_.CatchUp())) {
    throw Error(ErrorCode::kUnavailable,
                "cannot place a recording without a start time while the cluster's log is away");
  }
  const Micros start =
      std::max(Now(), store_.FindStation(station).value_or(StationLog()).logged_until);
  if (source_id.empty()) return start;
  internal::Change change;
  change.mutable_place_source()->set_station(station);
  change.mutable_place_source()->set_source_id(source_id);
  change.mutable_place_source()->set_start(start);
  return journal_.Submit(std::move(change)).start;
}

Journal::Effect PlayLog::ApplyPlace(const internal::Change& change, Batch& batch) {
  const internal::PlaceSource& place = change.place_source();
  const std::optional<Micros> earlier = store_.FindSource(place.station(), place.source_id());
  if (!earlier) PlayStore::PutSource(place.station(), place.source_id(), place.start(), batch);
  return {.result = {.start = earlier.value_or(place.start())}};
}

bool PlayLog::ExpireChanges(Micros time) {
  Batch batch;
  store_.ExpireChanges(time, batch);
  database_.Write(batch, Database::Durability::kBuffered);
  return !batch.empty();
}

std::shared_ptr<void> PlayLog::Watch(std::function<void()> wake) {
  auto watcher = std::make_shared<std::function<void()>>(std::move(wake));
  const std::lock_guard lock(watchers_mutex_);
  std::erase_if(watchers_, [](const auto& other) { return other.expired(); });
  watchers_.push_back(watcher);
  return watcher;
}

}  // namespace barkprint
