#include "server/log/play_log.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/store/account_store.h"
#include "core/store/audit_store.h"
#include "core/store/records.h"
#include "core/store/station_store.h"
#include "core/store/timeline_draft.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"
#include "server/log/correction.h"

namespace barkprint::inline log {
namespace {

// Less is the error of two sources' edges, and would be printed as no time at all.
constexpr Micros kShortestSegment = 20'000;

Journal::Effect ApplyCopyCorrection(const internal::Change& change, Batch& batch) {
  const internal::FiledCorrection& filed = change.copy_correction();
  CorrectionStore::Add(filed.segment_id(), filed.correction(), batch);
  return {};
}

internal::Change PlaceChange(const std::string& station, const TimeRange& times) {
  internal::Change change;
  change.mutable_place_source()->set_station(station);
  change.mutable_place_source()->set_start(times.first);
  change.mutable_place_source()->set_length(times.size());
  return change;
}

}  // namespace

PlayLog::PlayLog(Database& database, Journal& journal, Metrics& metrics)
    : database_(database),
      journal_(journal),
      metrics_(metrics),
      tracks_(database),
      store_(database),
      stations_(database),
      corrections_(database) {
  for (const auto& [kind, rule] :
       {std::pair(internal::Change::kObserve, &PlayLog::ApplyObserve),

        std::pair(internal::Change::kCorrect, &PlayLog::ApplyCorrect),
        std::pair(internal::Change::kPlaceSource, &PlayLog::ApplyPlace),
        std::pair(internal::Change::kCopySegments, &PlayLog::ApplyCopy)}) {
    journal_.SetRule(kind, change_mutex_, std::bind_front(rule, this));
  }
  journal_.SetRule(internal::Change::kKeepAir, air_mutex_,
                   std::bind_front(&PlayLog::ApplyKeepAir, this));
  journal_.SetRule(internal::Change::kCopyCorrection, change_mutex_, ApplyCopyCorrection);
}

Merged PlayLog::Record(const Observation& observation, Micros broken_off_at) {
  // This also throws here what would otherwise stop every node.
  if (TimesOf(observation.segment).size() < kShortestSegment) return {};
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
  observe.set_by_look_back(observation.by_look_back);
  std::optional<ChangeResult> result = journal_.SubmitOrHold(std::move(change));
  return result ? std::move(result->merged) : MergeWithStored(observation);
}

Merged PlayLog::MergeWithStored(const Observation& observation) const {
  const auto in_catalog = [this](const v1::Track& track) {
    const std::optional<StoredTrack> stored = tracks_.Find(track.id());
    return stored && stored->track.audio_sha256() == track.audio_sha256();
  };
  const v1::Segment& segment = observation.segment;
  const TimeRange near = Neighborhood(segment);
  const Micros longest =
      store_.FindStation(segment.station()).value_or(StationLog()).longest_segment;
  const std::vector<v1::Segment> struck =
      segment.has_track()
          ? corrections_.Struck(segment.station(),
                                {near.first - std::min(longest, kMicrosPerDay), near.end})
          : std::vector<v1::Segment>();
  // Earlier releases moved a renamed station's segments, with the ids that its old name gave them.
  const auto takes_anothers_id = [&](const v1::SegmentChange& change) {
    const std::optional<v1::Segment> owner = store_.Find(change.segment().id());
    return owner && owner->station() != segment.station();
  };
  for (std::string salt;; salt += '+') {
    Merged merged =
        Merge(observation, store_.Overlapping(segment.station(), near), in_catalog, struck, salt);
    if (std::ranges::none_of(merged.changes, takes_anothers_id)) return merged;
  }
}

bool PlayLog::WasHeardBeyond(const std::string& station, Micros time) const {
  return std::ranges::any_of(
      store_.Overlapping(station, {time, time + kMicrosPerSecond}),
      [](const v1::Segment& segment) { return segment.kind() != v1::Segment::KIND_GAP; });
}

// A monitor may still send a little after that.
bool PlayLog::IsRemoved(const std::string& station) const {
  return stations_.FindName(station).value_or(internal::StationName()).removed();
}

std::string PlayLog::IdOfLogged(const std::string& name) const {
  const std::optional<std::string> id = stations_.FindId(name);
  if (id && store_.FindStation(*id)) return *id;
  throw Error(ErrorCode::kNotFound, "nothing was logged for the station " + name);
}

Journal::Effect PlayLog::ApplyKeepAir(const internal::Change& change, Batch& batch) {
  const internal::KeepAir& air = change.keep_air();
  const AirBlock block{air.origin(), DecodeBlock(air.pieces())};
  if (!IsRemoved(air.station())) AirStore::Add(air.station(), block, change.time(), batch);
  return {};
}

Journal::Effect PlayLog::ApplyObserve(const internal::Change& change, Batch& batch) {
  const internal::Observe& observe = change.observe();
  Observation observation{observe.segment(), {observe.beaten().begin(), observe.beaten().end()}};
  const v1::Segment& segment = observation.segment;
  if (IsRemoved(segment.station())) return {};
  const auto has_an_owner = [this](const std::string& id) {
    return AccountStore(database_).IsOpen(std::string(AccountOfId(id)));
  };
  if (segment.has_track() && !KeepTracks(has_an_owner, observation.segment))
    observation.segment = FillFor(segment, v1::Segment::KIND_UNIDENTIFIED);
  // A node that wakes after its caller has moved on must not add its guess at the last seconds.
  if (observe.broken_off_at() != 0 &&
      WasHeardBeyond(segment.station(), observe.broken_off_at() + kMicrosPerSecond))
    return {};

  for (const auto& span : observe.unheard())
    observation.unheard.push_back({span.first(), span.end()});
  Journal::Effect effect{.result = {.merged = MergeWithStored(observation)}};
  effect.when_written = Write(change, effect.result.merged.changes, batch);
  return effect;
}

std::function<void()> PlayLog::Write(const internal::Change& change,
                                     std::vector<v1::SegmentChange> changes, Batch& batch) {
  if (changes.empty()) return {};
  std::string cause = change.observe().by_look_back() ? "lookback" : "monitor";
  if (change.has_correct()) cause = "correction";
  std::vector<std::string> types;  // Of the changes to plays.
  for (v1::SegmentChange& one : changes) {
    v1::Segment& segment = *one.mutable_segment();
    const std::optional<v1::Segment> old = store_.Find(segment.id());
    const bool was_play = old && old->has_track();
    if (!was_play && !segment.has_track()) continue;
    const bool goes = one.type() == v1::SegmentChange::TYPE_RETRACTED;
    if (old && !goes) *one.mutable_before() = *old;
    segment.set_log_micros(was_play ? old->log_micros() : change.time());
    types.push_back(was_play ? EnumWord(v1::SegmentChange::Type_Name(one.type())) : "added");
    if (was_play || cause != "monitor") {
      AuditStore::Add(change,
                      {"play." + types.back(), segment.id(), was_play ? &*old : nullptr,
                       goes ? nullptr : &segment, cause},
                      batch);
    }
  }
  store_.Apply(changes, change.time(), batch);
  return [this, types] {
    for (const std::string& type : types) metrics_.CountPlay(type);
    WakeWatchers();
  };
}

internal::Change KeepAirChange(const std::string& station, const AirBlock& block) {
  internal::Change change;
  change.mutable_keep_air()->set_station(station);
  change.mutable_keep_air()->set_origin(block.origin);
  change.mutable_keep_air()->set_pieces(EncodeAirBlock(block.pieces));
  return change;
}

void PlayLog::KeepAir(const std::string& station, const AirBlock& block) {
  if (block.pieces.empty()) return;
  journal_.SubmitOrHold(KeepAirChange(station, block));
}

v1::Segment PlayLog::Get(const std::string& id, const std::string& account) const {
  std::optional<v1::Segment> segment = store_.Find(id);
  if (!segment || !ConfineTo(account, *segment)) throw NoSuchSegment(id);
  return std::move(*segment);
}

v1::Correction PlayLog::Correct(v1::Correction::Action action, const v1::Segment& wanted,
                                const std::string& reason) {
  internal::Change change;
  change.mutable_correct()->set_action(action);
  *change.mutable_correct()->mutable_segment() = wanted;
  change.mutable_correct()->set_reason(reason);
  return journal_.Submit(std::move(change)).correction;
}

Journal::Effect PlayLog::ApplyCorrect(const internal::Change& change, Batch& batch) {
  Corrected plan;
  try {
    plan = PlanCorrection(store_, change.correct(), change.time());
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kNotFound && error.code() != ErrorCode::kInvalidInput) throw;
    return {.result = {.refusal = error}};
  }

  for (const std::string& id : plan.ids) CorrectionStore::Add(id, plan.correction, batch);
  return {.result = {.correction = std::move(plan.correction)},
          .when_written = Write(change, plan.changes, batch)};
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
  const Lock lock(watchers_mutex_);
  for (const auto& watcher : watchers_) {
    if (const auto wake = watcher.lock()) (*wake)();
  }
}

// Whether it has air that was not placed.
bool PlayLog::IsDated(const std::string& station) const {
  constexpr Micros kErrorOfLengths = 60 * kMicrosPerSecond;
  const std::optional<StationLog> log = store_.FindStation(station);
  const Micros reserved = store_.FindReservation(station).end;
  if (!log || reserved > 0) return log && log->logged_until > reserved + kErrorOfLengths;
  bool heard = false;  // A URL that could not be reached leaves only a gap.
  store_.ScanOutlines(station, {}, [&](const Outline& segment) {
    return !(heard = segment.kind != v1::Segment::KIND_GAP);
  });
  // A log that was copied in, or that the first release wrote, has sources and no reservation.
  return heard && !store_.HasSources(station);
}

Micros PlayLog::Place(const std::string& station, const std::string& source_id, Micros length) {
  if (const auto start = store_.FindSource(station, source_id); start && !source_id.empty())
    return *start;
  if (stations_.Find(station) || IsDated(station)) {
    throw Error(ErrorCode::kFailedPrecondition,
                "the station's log is dated, so air without a time cannot join it: give "
                "--start-time or --name-pattern, or another --station");
  }
  const bool log_is_away = journal_.holds_changes() || !journal_.CatchUp();
  if (log_is_away && !source_id.empty()) {
    throw Error(ErrorCode::kUnavailable,
                "cannot place a recording without a start time while the cluster's log is away");
  }
  const Micros start =
      std::max(Now(), store_.FindStation(station).value_or(StationLog()).logged_until);
  if (log_is_away) return start;
  internal::Change change = PlaceChange(station, {start, start + length});
  change.mutable_place_source()->set_source_id(source_id);
  return journal_.Submit(std::move(change)).start;
}

void PlayLog::EndPlace(const std::string& station, const TimeRange& times) {
  internal::Change change = PlaceChange(station, times);
  change.mutable_place_source()->set_ended(true);
  journal_.SubmitOrHold(std::move(change));
}

Journal::Effect PlayLog::ApplyPlace(const internal::Change& change, Batch& batch) {
  const internal::PlaceSource& place = change.place_source();
  const std::string& station = place.station();
  const TimeRange reserved = store_.FindReservation(station);
  if (place.ended()) {
    if (reserved.first == place.start())
      PlayStore::PutReservation(station, {place.start(), place.start() + place.length()}, batch);
    return {};
  }
  const bool has_id = !place.source_id().empty();
  if (const auto earlier = has_id ? store_.FindSource(station, place.source_id()) : std::nullopt)
    return {.result = {.start = *earlier}};
  const Micros start = place.length() > 0 ? std::max(place.start(), reserved.end) : place.start();
  if (has_id) PlayStore::PutSource(station, place.source_id(), start, batch);
  if (place.length() > 0)
    PlayStore::PutReservation(station, {start, start + place.length()}, batch);
  return {.result = {.start = start}};
}

bool PlayLog::ExpireChanges(Micros time) {
  Batch batch;
  store_.ExpireChanges(time, batch);
  database_.Write(batch, Database::Durability::kBuffered);
  return !batch.empty();
}

std::shared_ptr<void> PlayLog::Watch(std::function<void()> wake) {
  auto watcher = std::make_shared<std::function<void()>>(std::move(wake));
  const Lock lock(watchers_mutex_);
  std::erase_if(watchers_, [](const auto& other) { return other.expired(); });
  watchers_.push_back(watcher);
  return watcher;
}

}  // namespace barkprint::inline log
