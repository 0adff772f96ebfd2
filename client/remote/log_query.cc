#include "client/remote/log_query.h"

#include <algorithm>

#include "client/cli/terminal.h"
#include "client/results/track_rows.h"
#include "client/remote/play_calls.h"
#include "client/remote/station_calls.h"
#include "client/remote/track_calls.h"
#include "client/results/segment_rows.h"
#include "core/base/mark_id.h"
#include "core/base/text.h"
#include "proto/track_fields.h"
#include "proto/track_search.h"

namespace barkprint::inline remote {
namespace {

bool IsAmong(const std::vector<std::string>& wanted, const std::string& name) {
  return wanted.empty() || std::ranges::count(wanted, name) > 0;
}

}  // namespace

LogSelection::LogSelection(const Connection& connection, const SelectionOptions& options)
    : options_(options), zone_(ZoneOf(options.span.time_zone)), connection_(connection) {
  SetBounds(options.span, zone_, request_);
  request_.set_latest_details(options.details == "latest");
  request_.set_min_seconds(options.min_seconds);
  request_.set_track_type(TypeOfName(options.type));
  request_.set_kind(KindOfName(options.kind));
  if (!options_.as_given) connection_.WaitUntilReady();
  ChooseStations();
  if (options.local_periods) ChooseLocalPeriods();
  std::erase(options_.tracks, "");
  for (std::string& track : options_.tracks) track = TrackId(track);
  if (options_.tracks.size() == 1) request_.set_track_id(options_.tracks.front());
  std::erase(options_.marks, "");
  for (std::string& mark : options_.marks) mark = MarkIdText(ParseMarkId(mark));
  options_.search = FoldCase(Trim(options.search));
  const bool filters_plays = !options_.tracks.empty() || !options.fields.empty() ||
                             !options_.search.empty() || options.min_aired > 0 ||
                             !options_.marks.empty();
  if (filters_plays && request_.kind() == 0) request_.set_kind(v1::Segment::KIND_PLAY);
}

void LogSelection::ChooseStations() {
  std::vector<std::string>& names = options_.stations;
  names.push_back(options_.span.station);
  std::erase(names, "");
  stations_ = ListStations(connection_);
  for (std::string& name : names) {
    name = ToUtf8(name);
    Tell(UnknownStationNote(stations_, name));
  }
  std::erase_if(stations_,
                [&](const v1::Station& station) { return !IsAmong(names, station.name()); });
  if (names.size() != 1) return;
  request_.set_station(names.front());
  zone_ = TimeZone(ZoneNameOf(names.front()));
  SetBounds(options_.span, zone_, request_);
}

void LogSelection::ChooseLocalPeriods() {
  TimeRange all = BoundsOf(request_);
  for (const v1::Station& station : stations_) {
    const TimeRange own = PeriodIn(TimeZone(ZoneNameOf(station.name())));
    local_periods_[station.name()] = own;
    all = {std::min(all.first, own.first), std::max(all.end, own.end)};
  }
  if (request_.has_from_time()) *request_.mutable_from_time() = TimestampOf(all.first);
  if (request_.has_to_time()) *request_.mutable_to_time() = TimestampOf(all.end);
}

TimeRange LogSelection::PeriodIn(const TimeZone& zone) const {
  v1::ListPlaysRequest bounds;
  SetBounds(options_.span, zone, bounds);
  return BoundsOf(bounds);
}

bool LogSelection::StartsInItsPeriod(const v1::Segment& segment) const {
  const auto own = local_periods_.find(segment.station());
  if (own == local_periods_.end()) return true;
  const Micros start = TimesOf(segment).first;
  return start >= own->second.first && start < own->second.end;
}

std::string LogSelection::ZoneNameOf(const std::string& station) const {
  return ZoneNameFor(stations_, station, options_.span.time_zone);
}

void LogSelection::Tell(const std::string& message) const {
  if (!options_.as_given && !message.empty()) PrintMessage(message);
}

// A deleted track still has its plays, under its full id.
std::string LogSelection::TrackId(const std::string& typed) const {
  if (options_.as_given) return typed;
  try {
    return LookUpTrack(connection_, typed).id();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kNotFound) throw;
    Tell("the catalog has no track with the id " + typed);
    return ToUtf8(typed);
  }
}

bool LogSelection::Fits(const v1::Segment& segment) const {
  const auto is_wanted = [&](const std::string& mark) { return IsAmong(options_.marks, mark); };
  const auto has_field = [&](const auto& field) {
    return FoldName(FieldOf(segment.track().fields(), field.first)) == FoldName(field.second);
  };
  return IsAmong(options_.stations, segment.station()) && StartsInItsPeriod(segment) &&
         IsAmong(options_.tracks, segment.track().id()) &&
         (options_.search.empty() || MentionsText(segment.track(), options_.search)) &&
         (options_.min_aired == 0 || Rounded(100 * segment.coverage(), 2) >= options_.min_aired) &&
         (options_.marks.empty() || std::ranges::any_of(segment.marks(), is_wanted)) &&
         std::ranges::all_of(options_.fields, has_field);
}

bool LogSelection::ForEach(const Visit& visit) const {
  bool any = false;
  ForEachSegment(connection_, request_, [&](const v1::Segment& segment) {
    if (!Fits(segment)) return;
    any = true;
    visit(segment);
  });
  return any;
}

void LogSelection::Survey(const v1::ListPlaysRequest& request, const Visit& visit,
                          const std::function<void()>& after_page) const {
  const auto filter = [&](const v1::Segment& segment) {
    if (request.kind() == 0 ? IsAmong(options_.stations, segment.station()) : Fits(segment))
      visit(segment);
  };
  ForEachOutline(connection_, request, filter, after_page);
}

}  // namespace barkprint::inline remote
