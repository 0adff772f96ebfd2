#include "client/results/correction_rows.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "client/results/segment_rows.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline results {
namespace {

std::string Summary(const v1::Segment& segment, const TimeZone& zone) {
  if (segment.id().empty()) return "";
  const TimeRange times = TimesOf(segment);
  return fmt::format(
      "{}, {} {} to {}", segment.has_track() ? ShortId(segment.track()) : KindName(segment.kind()),
      zone.Date(times.first), zone.TimeOfDay(times.first), zone.TimeOfDay(times.end));
}

Row WithSegmentCells(Row row, const v1::Segment& segment, const TimeZone& zone) {
  const bool exists = !segment.id().empty();
  row.insert(row.end(), {exists ? KindName(segment.kind()) : "", segment.track().id(),
                         exists ? zone.Rfc3339(TimesOf(segment).first) : "",
                         exists ? zone.Rfc3339(TimesOf(segment).end) : ""});
  return row;
}

}  // namespace

std::string ActionName(const v1::Correction& correction) {
  return EnumWord(v1::Correction::Action_Name(correction.action()));
}

Json CorrectionJson(const v1::Correction& correction, const TimeZone& zone) {
  Json displaced = Json::array();
  for (const v1::Segment& segment : correction.displaced())
    displaced.push_back(SegmentJson(segment, zone));
  return {{"action", ActionName(correction)},
          {"time", zone.Rfc3339(MicrosOf(correction.time()))},
          {"reason", TextOrNull(correction.reason())},
          {"before", correction.has_before() ? SegmentJson(correction.before(), zone) : Json()},
          {"after", correction.has_after() ? SegmentJson(correction.after(), zone) : Json()},
          {"displaced", std::move(displaced)}};
}

void PrintHistory(Format format, const v1::PlayHistory& history, const TimeZone& zone) {
  Printer::Layout layout{.table = {{"TIME"}, {"ACTION"}, {"BEFORE"}, {"AFTER"}, {"REASON"}},
                         .csv = {{"time"}, {"action"}, {"reason"}}};
  for (const char* side : {"before", "after"}) {
    for (const char* name : {"kind", "track_id", "start_time", "end_time"})
      layout.csv.push_back({fmt::format("{}_{}", side, name)});
  }
  Printer printer(format, layout);
  for (const v1::Correction& correction : history.corrections()) {
    const Micros time = MicrosOf(correction.time());
    printer.PrintJson(CorrectionJson(correction, zone));
    printer.PrintTable({zone.Date(time) + " " + zone.TimeOfDay(time), ActionName(correction),
                        Summary(correction.before(), zone), Summary(correction.after(), zone),
                        correction.reason()});
    printer.PrintCsv(WithSegmentCells(
        WithSegmentCells({zone.Rfc3339(time), ActionName(correction), correction.reason()},
                         correction.before(), zone),
        correction.after(), zone));
  }
}

}  // namespace barkprint::inline results
