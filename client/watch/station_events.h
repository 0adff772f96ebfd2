#pragma once

#include "client/watch/event_source.h"

namespace barkprint::inline watch {

// Turns successive views of the stations into the events that the request asks for.
class StationEvents {
 public:
  // `request` must outlive it.
  explicit StationEvents(const WatchRequest& request) : request_(request) {}

  // Adds to the queue, whose marks hold what has been told of each station.
  void Look(const std::vector<v1::Station>& stations, Micros now, EventQueue& queue);

 private:
  struct News {
    const Marks& told;
    std::string time;
    std::vector<Event> events;
    Marks marks;

    std::string Told(const std::string& source) const {
      return told.contains(source) ? told.at(source) : "";
    }
  };

  void Tell(const v1::Station& station, const std::string& change, News& news) const;
  void LookAtPlay(const v1::Station& station, News& news) const;
  void LookAtLink(const v1::Station& station, Micros now, News& news);
  void LookAtSound(const v1::Station& station, News& news) const;

  const WatchRequest& request_;
  std::map<std::string, Micros> down_since_;
};

}  // namespace barkprint::inline watch
