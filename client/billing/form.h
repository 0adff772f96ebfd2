#pragma once

#include <functional>
#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline billing {

// What one row of a form is about.
struct FormRow {
  v1::Segment play;  // The first, if there are several.
  int64_t number = 0;
  int64_t plays = 1;
  double seconds = 0;
  TimeZone zone = TimeZone("UTC");
  const v1::StationSettings* station = &v1::StationSettings::default_instance();
};

struct FormColumn {
  using Part = std::function<std::string(const FormRow&)>;

  std::string header;
  bool required = false;
  std::vector<Part> parts;
  std::vector<Part> values;  // The parts that are in braces.

  std::string Fill(const FormRow& row) const;
  // Whether it is required, and it or one of its values is empty.
  bool Lacks(const FormRow& row) const;
};

// The layout of a collecting society's file, as docs/forms.md describes it.
struct Form {
  char separator = ',';
  bool by_track = false;
  std::string type;
  std::vector<std::string> notes;
  std::vector<FormColumn> columns;
};

// Throws kInvalidInput with the line and the cause.
Form ParseForm(const std::string& text);

// A shipped form, or else a file.
Form LoadForm(const std::string& name_or_path);

}  // namespace barkprint::inline billing
