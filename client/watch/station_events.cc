#include "client/watch/station_events.h"

#include <nlohmann/json.hpp>

#include "client/results/segment_rows.h"
#include "client/results/station_rows.h"
#include "core/base/sha256.h"
#include "proto/timestamps.h"

namespace barkprint::inline watch {
namespace {

// A reconnection, or a move to another worker, is no news.
constexpr Micros kShortestOutage = 15 * kMicrosPerSecond;

Event EventOf(const std::string& subject, const std::string& change, Json data,
              const std::string& time) {
  data["change"] = change;
  const std::string text = data.dump();
  return {"msg_" + Sha256::Of(time + text).substr(0, 32), subject + "." + change, time, text};
}

}  // namespace

void StationEvents::Tell(const v1::Station& station, const std::string& change, News& news) const {
  Json data = StationRow(station, request_.zones).ToJson();
  // They may hold secrets, which the receiver is not meant to have.
  data.erase("urls");
  data.erase("headers");
  news.events.push_back(EventOf("station", change, std::move(data), news.time));
}

// The mark is how far the told play is known to reach, and its track.
void StationEvents::LookAtPlay(const v1::Station& station, News& news) const {
  if (!station.has_now_playing()) return;
  const v1::Segment& play = station.now_playing();
  const std::string source = "play of " + station.id();
  const std::string told = news.Told(source);
  const bool same_track = told.substr(told.find(' ') + 1) == play.track().id();
  if (same_track && TimesOf(play).first < std::strtoll(told.c_str(), nullptr, 10)) return;
  const double rest = (play.track().duration_seconds() - play.offset_seconds()) / play.rate();
  news.marks[source] =
      std::to_string(TimesOf(play).first + ToMicros(0.8 * rest)) + " " + play.track().id();
  news.events.push_back(
      EventOf("play", "started", SegmentRow(play, request_.zones).ToJson(), news.time));
}

void StationEvents::LookAtLink(const v1::Station& station, Micros now, News& news) {
  const std::string source = "link of " + station.id();
  const std::string told = news.Told(source);
  const v1::Link::State state = station.link().state();
  if (state == v1::Link::STATE_CONNECTED) {
    down_since_.erase(station.id());
    if (told == "down") Tell(station, "back", news);
    if (told != "up") news.marks[source] = "up";
    return;
  }
  const bool expected =
      station.has_settings() ? !station.settings().paused() : state == v1::Link::STATE_RECONNECTING;
  if (!expected) {
    down_since_.erase(station.id());
    return;
  }
  const Micros since = down_since_.try_emplace(station.id(), now).first->second;
  if (told == "down" || now - since < kShortestOutage) return;
  Tell(station, "down", news);
  news.marks[source] = "down";
}

void StationEvents::LookAtSound(const v1::Station& station, News& news) const {
  const std::string source = "sound of " + station.id();
  const bool dead = station.silent_seconds() >= request_.dead_air_seconds;
  if (dead == !news.Told(source).empty()) return;
  if (dead) Tell(station, "dead_air", news);
  news.marks[source] = dead ? "dead" : "";
}

void StationEvents::Look(const std::vector<v1::Station>& stations, Micros now, EventQueue& queue) {
  const Marks told = queue.marks();
  News news{told, request_.zones.usual().Rfc3339(now)};
  for (const v1::Station& station : stations) {
    const auto& names = request_.filter.stations();
    if (!names.empty() && std::ranges::count(names, station.name()) == 0) continue;
    if (request_.extras.contains("station")) LookAtLink(station, now, news);
    if (request_.extras.contains("dead_air")) LookAtSound(station, news);
    if (request_.extras.contains("started")) LookAtPlay(station, news);
  }
  queue.Add(news.events, news.marks);
}

}  // namespace barkprint::inline watch
