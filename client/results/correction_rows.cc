#include "client/results/correction_rows.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "client/results/segment_rows.h"
#include "core/base/text.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline results {
namespace {

std::string Summary(const v1::Segment& segment, const TimeZone& zone) {
  if (segment.id().empty()) return "";
  const TimeRange times = TimesOf(segment);
  return fmt::format(
      "{}, {} {} to {}", segment.has_track() ? ShortId(segment.track()) : KindName(segment.kind()),
      zone.Date(times.first), zone.TimeOfDay(times.first), zone.TimeOfDay(times.end));
}

Row SideRow(const std::string& side, const v1::Segment& segment, const Zones& zones) {
  const TimeZone zone = zones.For(segment.time_zone());
  const bool exists = !segment.id().empty();
  return {{InJson(side), Value::Structured(exists ? SegmentRow(segment, zones).ToJson() : Json())},
          {InTables(side), Summary(segment, zone)},
          {InSheets(side + "_kind"), Value(KindName(segment.kind())).If(exists)},
          {InSheets(side + "_track_id"), segment.track().id()},
          {InSheets(side + "_start_time"), Value::Moment(TimesOf(segment).first, zone).If(exists)},
          {InSheets(side + "_end_time"), Value::Moment(TimesOf(segment).end, zone).If(exists)}};
}

}  // namespace

std::string ActionName(const v1::Correction& correction) {
  return EnumWord(v1::Correction::Action_Name(correction.action()));
}

Row CorrectionRow(const v1::Correction& correction, const Zones& zones) {
  const TimeZone zone =
      zones.For((correction.has_after() ? correction.after() : correction.before()).time_zone());
  Json displaced = Json::array();
  for (const v1::Segment& segment : correction.displaced())
    displaced.push_back(SegmentRow(segment, zones).ToJson());
  Row row = {{"time", Value::Moment(MicrosOf(correction.time()), zone)},
             {"action", ActionName(correction)},
             {"reason", correction.reason()}};
  row.Append(SideRow("before", correction.before(), zones));
  row.Append(SideRow("after", correction.after(), zones));
  row.Add(InJson("displaced"), Value::Structured(std::move(displaced)));
  row.Add("time_zone", zone.name());
  return row;
}

TableLayout CorrectionTable() {
  return {{"TIME", "time"},   {"ACTION", "action"},  {"BEFORE", "before"},
          {"AFTER", "after"}, {"ZONE", "time_zone"}, {"REASON", "reason"}};
}

}  // namespace barkprint::inline results
