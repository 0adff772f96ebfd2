#include "server/log/catch_up.h"

#include <spdlog/spdlog.h>

#include "core/base/author.h"
#include "core/base/text.h"
#include "proto/track_owner.h"
#include "server/log/airing_search.h"

namespace barkprint::inline log {
namespace {

// Tracks come in batches, and one pass over the air serves them all.
constexpr Micros kQuietBeforeAPass = 5 * kMicrosPerSecond;
constexpr size_t kMostTracksInAPass = 2000;
// Air is logged within ten minutes, unless its monitor has gone.
constexpr Micros kLongestWaitForTheLog = 1200 * kMicrosPerSecond;
constexpr Micros kOverlap = 60 * kMicrosPerSecond;

}  // namespace

CatchUp::CatchUp(const LogContext& context, const LiveStations& live, bool enabled)
    : context_(context), live_(live) {
  if (!enabled || context.air == nullptr) return;
  chore_.emplace(Chore::Options{.when_it_fails = "past airings must wait", .niceness = 19},
                 [this](const CancelCheck& stopping) {
                   const Author author("(server)");
                   SearchNewlyLogged(stopping);
                   return SearchLatestDay(stopping);
                 });
}

void CatchUp::Add(const std::string& track_id, int64_t day) {
  if (!chore_) return;
  const std::map<std::string, v1::Station> stations = live_.All();
  const bool any_air = day != kDone && LatestLogged() > 0;
  const Lock lock(mutex_);
  if (any_air) days_[track_id] = day;
  last_added_ = Now();
  for (const auto& [id, station] : stations) {
    if (station.link().state() == v1::Link::STATE_IDLE || !station.has_heard_until()) continue;
    Unlogged& air =
        unlogged_.try_emplace(id, Unlogged{.searched_until = LoggedUntil(id)}).first->second;
    air.tracks.insert(track_id);
    air.heard_until = MicrosOf(station.heard_until());
  }
}

int CatchUp::waiting(const std::string& account) const {
  const Lock lock(mutex_);
  return static_cast<int>(std::ranges::count_if(
      days_, [&](const auto& entry) { return MaySee(account, entry.first); }));
}

bool CatchUp::SearchLatestDay(const CancelCheck& stopping) {
  std::set<std::string> tracks;
  int64_t day = kDone;
  {
    const Lock lock(mutex_);
    if (days_.empty() || Now() - last_added_ < kQuietBeforeAPass) return false;
    for (const auto& [track, next] : days_) day = std::max(day, next);
    for (const auto& [track, next] : days_) {
      if (next == day && tracks.size() < kMostTracksInAPass) tracks.insert(track);
    }
  }

  const Micros first = std::min(day, LatestLogged() / kMicrosPerDay) * kMicrosPerDay;
  std::vector<StationAndTimes> stations;
  Micros earlier = 0;  // The days between have no air.
  for (const NamedStation& station : context_.log.stations().All()) {
    const TimeRange times{first - kOverlap, first + kMicrosPerDay};
    if (AirWalker(context_, station.id, times).Next()) stations.push_back({station.id, times});
    if (AirWalker(context_, station.id, {0, first}).Next())
      earlier = std::max(earlier, std::min(LoggedUntil(station.id), first - 1));
  }
  if (!stations.empty()) Search(tracks, std::move(stations), stopping);
  const Lock lock(mutex_);
  for (const std::string& track : tracks) {
    if (days_[track] != day) continue;  // It was replaced meanwhile.
    days_[track] = earlier / kMicrosPerDay;
    if (earlier == 0) days_.erase(track);
  }
  return true;
}

void CatchUp::SearchNewlyLogged(const CancelCheck& stopping) {
  std::map<std::string, Unlogged> waiting;
  {
    const Lock lock(mutex_);
    if (Now() - last_added_ < kQuietBeforeAPass) return;
    waiting = unlogged_;
  }
  for (const auto& [station, air] : waiting) {
    const Micros logged = LoggedUntil(station);
    if (logged > air.searched_until)
      Search(air.tracks, {{station, {air.searched_until - kOverlap, logged}}}, stopping);
    const Lock lock(mutex_);
    Unlogged& now = unlogged_[station];
    if (now.tracks == air.tracks) now.searched_until = logged;
    if (now.searched_until > now.heard_until + kOverlap ||
        Now() > last_added_ + kLongestWaitForTheLog)
      unlogged_.erase(station);
  }
}

void CatchUp::Search(const std::set<std::string>& tracks, std::vector<StationAndTimes> stations,
                     const CancelCheck& stopping) const {
  std::vector<Fingerprint> recordings;
  for (const std::string& id : tracks) {
    if (const auto stored = context_.catalog.tracks().Find(id))
      recordings.push_back(context_.catalog.Read(*stored));
  }
  if (recordings.empty()) return;
  AiringFinder finder(recordings);
  AiringSearch search(context_, finder, std::move(stations));
  LookBack::Changes changes;
  while (search.Step(changes)) {
    ThrowIfCancelled(stopping);
    if (!changes.empty())
      spdlog::info("new tracks changed {} segments of the past", changes.size());
    changes.Clear();
  }
}

Micros CatchUp::LatestLogged() const {
  Micros latest = 0;
  for (const NamedStation& station : context_.log.stations().All())
    latest = std::max(latest, LoggedUntil(station.id));
  return latest;
}

Micros CatchUp::LoggedUntil(const std::string& station) const {
  return context_.log.store().FindStation(station).value_or(StationLog()).logged_until;
}

}  // namespace barkprint::inline log
