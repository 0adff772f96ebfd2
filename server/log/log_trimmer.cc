#include "server/log/log_trimmer.h"

#include <set>

#include "core/calendar/time_zone.h"
#include "core/store/audit_store.h"
#include "core/store/timeline_draft.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"

namespace barkprint::inline log {
namespace {

constexpr size_t kMostTrimmedAtOnce = 1000;

}  // namespace

LogTrimmer::LogTrimmer(const Database& database, PlayLog& log) : database_(database), log_(log) {
  log.SetRule(internal::Change::kPruneLog, std::bind_front(&LogTrimmer::ApplyPrune, this));
  log.SetRule(internal::Change::kDisownPlays, std::bind_front(&LogTrimmer::ApplyDisown, this));
}

void LogTrimmer::Prune(const std::string& station, Micros time, v1::PrunePlaysResponse& pruned,
                       const CancelCheck& cancelled) {
  internal::Change change;
  change.mutable_prune_log()->set_station(station);
  change.mutable_prune_log()->set_before(time);
  for (bool unfinished = true; unfinished;) {
    ThrowIfCancelled(cancelled);
    const ChangeResult result = log_.journal().Submit(change);
    pruned.set_segments(pruned.segments() + result.pruned.segments());
    pruned.set_plays(pruned.plays() + result.pruned.plays());
    unfinished = result.unfinished;
  }
}

// The air goes first, so that no look-back brings back what has been deleted.
Journal::Effect LogTrimmer::ApplyPrune(const internal::Change& change, Batch& batch) {
  const std::string& station = change.prune_log().station();
  const Micros time = change.prune_log().before();
  ChangeResult result{.unfinished = true};
  if (AirStore::DeleteSome(database_, station, time, kMostTrimmedAtOnce, batch)) return {result};
  std::vector<v1::SegmentChange> changes;
  log_.store().Scan(station, {0, time}, [&](v1::Segment segment) {
    if (TimesOf(segment).end > time) return true;
    result.pruned.set_plays(result.pruned.plays() + static_cast<int>(segment.has_track()));
    changes.emplace_back().set_type(v1::SegmentChange::TYPE_RETRACTED);
    *changes.back().mutable_segment() = std::move(segment);
    return changes.size() < kMostTrimmedAtOnce;
  });
  result.pruned.set_segments(std::ssize(changes));
  log_.store().Store(changes, batch);
  if (!changes.empty()) return {result};
  log_.corrections().DeleteOf(station, time, batch);
  AuditStore::Add(change,
                  {.action = "log.pruned",
                   .subject = log_.stations().Named(station).name,
                   .cause = "before " + TimeZone("UTC").Rfc3339(time)},
                  batch);
  return {};
}

void LogTrimmer::Disown(const std::string& account, const CancelCheck& cancelled) {
  internal::Change change;
  internal::DisownPlays& disown = *change.mutable_disown_plays();
  disown.set_account(account);
  log_.store().ScanIdsOfAccount(account, [&](std::string_view id) {
    disown.add_ids(std::string(id));
    if (std::cmp_less(disown.ids_size(), kMostTrimmedAtOnce)) return;
    ThrowIfCancelled(cancelled);
    log_.journal().Submit(change);
    disown.clear_ids();
  });
  if (!disown.ids().empty()) log_.journal().Submit(change);
}

Journal::Effect LogTrimmer::ApplyDisown(const internal::Change& change, Batch& batch) {
  const internal::DisownPlays& disown = change.disown_plays();
  std::map<std::string, std::vector<v1::SegmentChange>> by_station;
  for (const std::string& id : std::set(disown.ids().begin(), disown.ids().end())) {
    std::optional<v1::Segment> play = log_.store().Find(id);
    if (!play || !play->has_track()) continue;
    v1::SegmentChange& one = by_station[play->station()].emplace_back();
    one.set_type(v1::SegmentChange::TYPE_REPLACED);
    v1::Segment& left = *one.mutable_segment() = *play;
    if (KeepTracks([&](const std::string& track) { return !MaySee(disown.account(), track); },
                   left))
      continue;
    // One that lay under or over another play leaves no air of its own.
    if (std::ranges::any_of(log_.store().Overlapping(play->station(), TimesOf(*play)),
                            [&](const v1::Segment& other) {
                              return IsPlay(other) && other.id() != id &&
                                     SharedTime(other, *play) == TimesOf(*play).size() &&
                                     TimesOf(other).size() > TimesOf(*play).size();
                            }))
      one.set_type(v1::SegmentChange::TYPE_RETRACTED);
    left = FillFor(*play, v1::Segment::KIND_UNIDENTIFIED);
    left.set_id(id);
    left.set_revision(play->revision() + 1);
  }
  for (const auto& [station, changes] : by_station) log_.store().Store(changes, batch);
  return {};
}

}  // namespace barkprint::inline log
