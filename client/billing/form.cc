#include "client/billing/form.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "client/results/track_rows.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "proto/timestamps.h"
#include "proto/track_fields.h"
#include "proto/track_text.h"

namespace barkprint::inline billing {

namespace {

using Part = FormColumn::Part;

std::pair<std::string, std::string> SplitAt(const std::string& text, const char* marks) {
  const size_t at = text.find_first_of(marks);
  return {std::string(Trim(text.substr(0, at))),
          at == std::string::npos ? "" : std::string(Trim(text.substr(at + 1)))};
}

std::string DurationText(double seconds, const std::string& format) {
  const int64_t whole = std::llround(seconds);
  if (format == "hh:mm:ss")
    return fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
  if (format == "mm:ss") return fmt::format("{:02}:{:02}", whole / 60, whole % 60);
  if (!format.empty()) throw InvalidInput("a duration's format is hh:mm:ss or mm:ss");
  return std::to_string(whole);
}

std::string ValueOf(const std::string& name, const std::string& argument, const FormRow& row) {
  const v1::Track& track = row.play.track();
  if (name == "start" || name == "end") {
    const TimeRange times = TimesOf(row.play);
    return row.zone.Format(argument.empty() ? "%F %T" : argument,
                           name == "start" ? times.first : times.end);
  }
  if (name == "duration") return DurationText(row.seconds, argument);
  if (name == "track_duration") return DurationText(track.duration_seconds(), argument);
  if (name.ends_with("field") && argument.empty())
    throw InvalidInput("a field needs its name, as in {field:Publisher}");
  if (name == "field") return FieldOf(track.fields(), argument);
  if (name == "station_field") return FieldOf(row.station->fields(), argument);
  if (name == "background") {
    const auto [yes, no] = SplitAt(argument.empty() ? "yes/no" : argument, "/");
    return row.play.background() ? yes : no;
  }
  if (!argument.empty()) throw InvalidInput("there is no value {" + name + ":" + argument + "}");
  if (name == "title") return track.title();
  if (name == "artist") return track.artist();
  if (name == "album") return track.album();
  if (name == "composer") return track.composer();
  if (name == "label") return track.label();
  if (name == "isrc") return track.isrc();
  if (name == "track_id") return track.id();
  if (name == "type") return TypeName(track.type());
  if (name == "station") return row.play.station();
  if (name == "marks") return fmt::format("{}", fmt::join(row.play.marks(), " "));
  if (name == "number") return std::to_string(row.number);
  if (name == "plays") return std::to_string(row.plays);
  throw InvalidInput("there is no value {" + name + "}");
}

FormColumn ParseColumn(const std::string& line) {
  if (line.find('=') == std::string::npos)
    throw InvalidInput("a column is written as Header = {title}");
  auto [header, rest] = SplitAt(line, "=");
  FormColumn column{.required = header.ends_with('*')};
  column.header = Trim(header.substr(0, header.size() - (column.required ? 1 : 0)));
  while (!rest.empty()) {
    const size_t open = rest.find('{');
    column.parts.emplace_back(
        [text = rest.substr(0, open)](const FormRow& /*row*/) { return text; });
    if (open == std::string::npos) break;
    const size_t close = rest.find('}', open);
    if (close == std::string::npos) throw InvalidInput("a { has no }");
    const auto [name, argument] = SplitAt(rest.substr(open + 1, close - open - 1), ":");
    column.parts.emplace_back(std::bind_front(ValueOf, FoldCase(name), argument));
    column.values.push_back(column.parts.back());
    rest.erase(0, close + 1);
  }
  column.Fill({});  // Throws now what it would throw for every row.
  return column;
}

void TakeSetting(const std::string& line, Form& form) {
  static const std::map<std::string, char> kSeparators = {
      {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"pipe", '|'}};
  const auto [name, value] = SplitAt(line, " \t");
  if (name == "@separator" && kSeparators.contains(value)) {
    form.separator = kSeparators.at(value);
  } else if (name == "@rows" && (value == "plays" || value == "tracks")) {
    form.by_track = value == "tracks";
  } else if (name == "@type") {
    form.type = TypeName(TypeOfName(value));
  } else if (name == "@note") {
    form.notes.push_back(value);
  } else {
    throw InvalidInput(
        "the settings are @separator comma, semicolon, tab or pipe; @rows plays or tracks; @type; "
        "and @note");
  }
}

}  // namespace

std::string FormColumn::Fill(const FormRow& row) const {
  std::string text;
  for (const Part& part : parts) text += part(row);
  return text;
}

bool FormColumn::Lacks(const FormRow& row) const {
  const auto is_empty = [&](const Part& value) { return Trim(value(row)).empty(); };
  return required && (parts.empty() || std::ranges::any_of(values, is_empty));
}

Form ParseForm(const std::string& text) {
  Form form;
  std::istringstream lines(text);
  int number = 1;
  for (std::string raw; std::getline(lines, raw); ++number) {
    const std::string line(Trim(raw));
    if (line.empty() || line.starts_with('#')) continue;
    try {
      line.starts_with('@') ? TakeSetting(line, form) : form.columns.push_back(ParseColumn(line));
    } catch (const Error& error) {
      throw InvalidInput(fmt::format("line {}: {}", number, error.what()));
    }
  }
  if (form.columns.empty()) throw InvalidInput("it has no column");
  return form;
}

}  // namespace barkprint::inline billing
