#include "client/remote/log_query.h"

#include "core/calendar/iso_week.h"
#include "core/calendar/time_zone.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline remote {

v1::Period PeriodOf(const LogSpan& span) {
  const Zones zones(span.time_zone, span.default_time_zone);
  // Without a zone, the bounds may be in order only at one end of the world.
  const auto in_order = [&](const TimeZone& zone) {
    return (span.from.empty() ? 0 : zone.Parse(span.from).first) <=
           (span.to.empty() ? kEndOfTime : zone.Parse(span.to).end);
  };
  if (zones.is_given() ? !in_order(zones.usual())
                       : !in_order(TimeZone("Etc/GMT-14")) && !in_order(TimeZone("Etc/GMT+12")))
    throw InvalidInput("--to is before --from");
  v1::Period period;
  period.set_from(span.from);
  period.set_to(span.to);
  period.set_time_zone(span.time_zone);
  period.set_default_time_zone(zones.usual().name());
  return period;
}

v1::ListPlaysRequest RequestOf(const SelectionOptions& options) {
  v1::ListPlaysRequest request;
  *request.mutable_period() = PeriodOf(options.span);
  request.set_station(options.span.station);
  request.mutable_stations()->Add(options.stations.begin(), options.stations.end());
  request.mutable_track_ids()->Add(options.tracks.begin(), options.tracks.end());
  for (const std::string& mark : options.marks) {
    if (!mark.empty()) request.add_marks(mark);
  }
  for (const std::string& field : options.fields) {
    const size_t equals = field.find('=');
    if (equals == 0 || equals == std::string::npos)
      throw InvalidInput("a field must be given as NAME=VALUE");
    v1::FieldValue& wanted = *request.add_fields();
    wanted.set_name(field.substr(0, equals));
    wanted.set_value(field.substr(equals + 1));
  }
  request.set_search(options.search);
  request.set_track_type(TypeOfName(options.type));
  request.set_kind(KindOfName(options.kind));
  request.set_latest_details(options.details == "latest");
  request.set_min_seconds(options.min_seconds);
  request.set_min_coverage(options.min_aired / 100);
  return request;
}

bool ForEachSegment(const Connection& connection, const v1::ListPlaysRequest& request,
                    const std::function<void(const v1::Segment&)>& visit) {
  bool any = false;
  connection.ForEachPage(v1::kListPlays, request, [&](const v1::ListPlaysResponse& page) {
    for (const v1::Segment& segment : page.segments()) visit(segment);
    any = any || !page.segments().empty();
  });
  return any;
}

v1::GetTotalsRequest TotalsRequest(const v1::ListPlaysRequest& plays,
                                   const std::vector<v1::Total::By>& by) {
  v1::GetTotalsRequest request;
  *request.mutable_plays() = plays;
  for (const v1::Total::By one : by) request.add_by(one);
  return request;
}

v1::GetChartRequest ChartRequest(const v1::ListPlaysRequest& plays, const std::string& week,
                                 const std::string& weight, int size) {
  v1::GetChartRequest request;
  *request.mutable_plays() = plays;
  if (plays.track_type() == v1::TRACK_TYPE_UNSPECIFIED)
    request.mutable_plays()->set_track_type(v1::TRACK_TYPE_MUSIC);
  const Micros shown_now = Now() + ZonesOf(plays.period()).usual().OffsetAt(Now());
  request.set_week(WeekShown(week.empty() ? shown_now - 7 * kMicrosPerDay : ParseWeek(week)));
  request.set_weight(weight);
  request.set_size(size);
  return request;
}

void ForEachChange(const Connection& connection, const v1::ListPlaysRequest& plays, Micros since,
                   const std::function<void(const v1::SegmentChange&)>& visit) {
  v1::ListChangesRequest request;
  *request.mutable_plays() = plays;
  *request.mutable_since() = TimestampOf(since);
  connection.Ask(v1::kListChanges, request).ForEach([&](const v1::ListChangesResponse& response) {
    std::ranges::for_each(response.changes(), visit);
  });
}

v1::GetTotalsResponse GetTotals(const Connection& connection, const v1::GetTotalsRequest& request,
                                const std::function<void()>& pulse) {
  auto stream = connection.Ask(v1::kGetTotals, request);
  v1::GetTotalsResponse all;
  v1::GetTotalsResponse part;
  for (Received got{}; (got = stream.Receive(part, std::chrono::seconds(1))) != Received::kEnd;) {
    if (pulse) pulse();
    if (got == Received::kNothingYet) continue;
    for (v1::Total& total : *part.mutable_totals()) *all.add_totals() = std::move(total);
    part.clear_totals();
    all.MergeFrom(part);
  }
  return all;
}

}  // namespace barkprint::inline remote
