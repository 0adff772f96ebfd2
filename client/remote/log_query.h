#pragma once

#include <map>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/details.h"
#include "client/cli/time_bounds.h"
#include "client/remote/connection.h"

namespace barkprint::inline remote {

// What is empty or zero leaves nothing out.
struct SelectionOptions {
  LogSpan span;  // Its station counts among `stations`.
  std::vector<std::string> stations;
  std::vector<std::string> tracks;
  Details fields;                  // That a play's track must have, whatever their case.
  std::vector<std::string> marks;  // Of which a play must carry one.
  std::string search;
  std::string type;
  std::string kind;
  std::string details;
  double min_seconds = 0;
  double min_aired = 0;        // In percent of the recording.
  bool as_given = false;       // Ids are whole, nothing is told, and no server is waited for.
  bool local_periods = false;  // The span is read for each station in the zone of ZoneNameOf.
};

// A part of the play log. A station or a track that does not exist gets a message.
class LogSelection {
 public:
  using Visit = std::function<void(const v1::Segment&)>;

  // Throws WrongUsage for a bad time or zone, before it calls the server.
  LogSelection(const Connection& connection, const SelectionOptions& options);

  // Returns whether there were any.
  bool ForEach(const Visit& visit) const;

  // Much faster, with segments as ForEachOutline gives them. `request` is derived from ours, and
  // only one for plays has all of our filters.
  void Survey(const Visit& visit) const { Survey(request_, visit); }
  void Survey(const v1::ListPlaysRequest& request, const Visit& visit,
              const std::function<void()>& after_page = {}) const;

  // The server lists for it the segments that may fit.
  const v1::ListPlaysRequest& request() const { return request_; }
  bool Fits(const v1::Segment& segment) const;

  const std::vector<v1::Station>& stations() const { return stations_; }

  // The one that was given, or else that of the one station, or else this machine's.
  const TimeZone& zone() const { return zone_; }
  // The one that was given, or else the station's own, or else this machine's, which is empty.
  std::string ZoneNameOf(const std::string& station) const;

  // The span, as it reads in that zone.
  TimeRange PeriodIn(const TimeZone& zone) const;

 private:
  void ChooseStations();
  void ChooseLocalPeriods();
  bool StartsInItsPeriod(const v1::Segment& segment) const;
  void Tell(const std::string& message) const;
  std::string TrackId(const std::string& typed) const;

  SelectionOptions options_;
  TimeZone zone_;
  Connection connection_;
  std::vector<v1::Station> stations_;
  std::map<std::string, TimeRange> local_periods_;  // By station.
  v1::ListPlaysRequest request_;
};

}  // namespace barkprint::inline remote
