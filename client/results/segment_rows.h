#pragma once

#include "client/output/printer.h"
#include "client/results/track_rows.h"

namespace barkprint::inline results {

// What sets it apart from a plain play, as in "background; corrected".
std::string NoteOf(const v1::Segment& segment);

// As in "added".
std::string ChangeName(const v1::SegmentChange& change);

Row SegmentRow(const v1::Segment& segment, const Zones& zones, const FieldNames& fields = {});

// A use of the catalog in a file that was scanned.
Row UseRow(const std::string& source, const v1::Segment& use);

// The segment, with what happened to it and what it was before.
Row ChangeRow(const v1::SegmentChange& change, const Zones& zones);

// One row for each segment of the play log. One thread at a time.
class SegmentPrinter {
 public:
  struct Options {
    bool live = false;         // Print each row at once.
    FieldNames fields;         // The tracks' own, as further columns of a sheet.
    bool with_change = false;  // It prints changes.
  };

  SegmentPrinter(const Output& output, Zones zones, const Options& options);

  void Print(const v1::Segment& segment);
  void Print(const v1::SegmentChange& change);

 private:
  Zones zones_;
  Options options_;
  bool is_json_;
  Printer printer_;
};

}  // namespace barkprint::inline results
