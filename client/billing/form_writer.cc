#include "client/billing/form_writer.h"

#include <fmt/format.h>

#include "client/output/csv_cell.h"
#include "client/cli/terminal.h"
#include "client/results/track_rows.h"

namespace barkprint::inline billing {
namespace {

void ForEachRow(const Form& form, const LogSelection& selection,
                const std::function<void(const FormRow&)>& visit) {
  std::map<std::string, FormRow> blanks;  // By station.
  for (const v1::Station& station : selection.stations())
    blanks[station.name()] = {.zone = TimeZone(selection.ZoneNameOf(station.name())),
                              .station = &station.settings()};
  int64_t number = 0;
  const auto emit = [&](FormRow& row) {
    row.number = ++number;
    visit(row);
  };
  std::map<std::pair<std::string, std::string>, FormRow> by_track;
  selection.ForEach([&](const v1::Segment& play) {
    if (!play.has_track()) return;
    FormRow row = blanks.contains(play.station()) ? blanks.at(play.station())
                                                  : FormRow{.zone = selection.zone()};
    row.play = play;
    row.seconds = ToSeconds(TimesOf(play).size());
    if (!form.by_track) return emit(row);
    const auto [total, is_first] = by_track.try_emplace({play.station(), play.track().id()}, row);
    if (is_first) return;
    ++total->second.plays;
    total->second.seconds += row.seconds;
  });
  for (auto& [key, row] : by_track) emit(row);
}

bool TellWhatLacks(const Form& form, const LogSelection& selection) {
  std::map<std::string, int64_t> lacks;  // Plays, by the message's end.
  bool any = false;
  ForEachRow(form, selection, [&](const FormRow& row) {
    any = true;
    std::vector<std::string> empty;
    for (const FormColumn& column : form.columns) {
      if (column.Lacks(row)) empty.push_back(column.header);
    }
    if (empty.empty()) return;
    lacks[fmt::format("of \"{}\" ({}) on {}: no {}", row.play.track().title(),
                      ShortId(row.play.track()), row.play.station(), fmt::join(empty, ", no "))] +=
        row.plays;
  });
  if (!any) PrintMessage("the log holds no play that fits");
  for (const auto& [what, plays] : lacks)
    PrintMessage(fmt::format("{} play{} {}", plays, plays == 1 ? "" : "s", what));
  if (!lacks.empty())
    PrintMessage("the form requires these: add them, and then give --details latest");
  return lacks.empty();
}

// The form gives every cell its format, so all of them are text.
void WriteSheet(const Form& form, const LogSelection& selection, const Output& output) {
  Printer::Layout layout;
  for (const FormColumn& column : form.columns) layout.csv.push_back({column.header});
  const Printer printer(output, layout);
  ForEachRow(form, selection, [&](const FormRow& row) {
    Row cells;
    for (const FormColumn& column : form.columns) cells.push_back(column.Fill(row));
    printer.PrintCsv(cells);
  });
}

}  // namespace

bool WriteForm(const Form& form, const LogSelection& selection, const Output& output) {
  for (const std::string& note : form.notes) PrintMessage(note);
  const bool complete = TellWhatLacks(form, selection);
  if (output.format == Format::kXlsx) {
    WriteSheet(form, selection, output);
    return complete;
  }
  const TextSink sink = output.sink ? output.sink : PrintResult;
  const auto write = [&](const auto& text_of) {
    std::string line;
    for (const FormColumn& column : form.columns)
      line += CsvCell(text_of(column), form.separator) + form.separator;
    line.back() = '\n';
    sink(line);
  };
  write([](const FormColumn& column) { return column.header; });
  ForEachRow(form, selection, [&](const FormRow& row) {
    write([&](const FormColumn& column) { return column.Fill(row); });
  });
  return complete;
}

}  // namespace barkprint::inline billing
