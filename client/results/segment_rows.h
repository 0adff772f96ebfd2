#pragma once

#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/calendar/time_zone.h"
#include "client/output/printer.h"
#include "client/results/track_rows.h"

namespace barkprint::inline results {

// As in "play".
std::string KindName(v1::Segment::Kind kind);

// An empty name is no kind. Throws kInvalidInput for an unknown one.
v1::Segment::Kind KindOfName(const std::string& name);

// What sets it apart from a plain play, as in "background; corrected".
std::string NoteOf(const v1::Segment& segment);

Json SegmentJson(const v1::Segment& segment, const TimeZone& zone);

// One row for each segment of the play log. One thread at a time.
class SegmentPrinter {
 public:
  struct Options {
    bool live = false;         // Print each row at once.
    FieldNames fields;         // The tracks' own, as further CSV columns.
    bool with_change = false;  // Say first what happened to the segment.
  };

  SegmentPrinter(const Output& output, const TimeZone& zone, const Options& options);

  void Print(const v1::Segment& segment, const std::string& change = "");

 private:
  TimeZone zone_;
  Options options_;
  Printer printer_;
};

}  // namespace barkprint::inline results
