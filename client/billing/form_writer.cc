#include "client/billing/form_writer.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "client/output/csv_cell.h"
#include "client/remote/log_query.h"
#include "client/remote/station_calls.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline billing {
namespace {

// The rows of a form, which can be gone through again.
class FormRows {
 public:
  FormRows(const Form& form, const Connection& connection, const v1::ListPlaysRequest& plays)
      : connection_(connection),
        plays_(plays),
        zones_(ZonesOf(plays.period())),
        by_track_(form.by_track) {
    for (const v1::Station& station : ListStations(connection))
      settings_[station.name()] = station.settings();
    if (!by_track_) return;
    v1::GetTotalsRequest request = TotalsRequest(plays, {v1::Total::BY_TRACK_STATION});
    request.set_with_first_plays(true);
    const v1::GetTotalsResponse totals = GetTotals(connection, request);
    for (const v1::Total& total : totals.totals()) {
      for (const v1::Total::Share& share : total.stations())
        shares_[{share.station(), total.key()}] = share;
    }
  }

  void ForEach(const std::function<void(const FormRow&)>& visit) {
    int64_t number = 0;
    const auto emit = [&](const v1::Segment& play, int64_t plays, double seconds) {
      if (play.has_track())
        visit({play, ++number, plays, seconds, zones_.For(play.time_zone()),
               &settings_[play.station()]});
    };
    for (const auto& [key, share] : shares_)
      emit(share.first_play(), share.plays(), share.seconds());
    if (!by_track_)
      ForEachSegment(connection_, plays_, [&](const v1::Segment& play) {
        emit(play, 1, ToSeconds(TimesOf(play).size()));
      });
  }

 private:
  const Connection& connection_;
  const v1::ListPlaysRequest& plays_;
  Zones zones_;
  bool by_track_;
  std::map<std::string, v1::StationSettings> settings_;
  std::map<std::pair<std::string, std::string>, v1::Total::Share> shares_;
};

bool TellWhatLacks(const Form& form, FormRows& rows, bool as_csv, const Logger& tell) {
  std::map<std::string, int64_t> lacks;  // Plays, by the message's end.
  std::set<std::string> formulas;
  bool any = false;
  rows.ForEach([&](const FormRow& row) {
    any = true;
    std::vector<std::string> empty;
    for (const FormColumn& column : form.columns) {
      if (column.Lacks(row)) empty.push_back(column.header);
      if (const std::string text = column.Fill(row); as_csv && CouldRun(text))
        formulas.insert(text);
    }
    if (empty.empty()) return;
    lacks[fmt::format("of \"{}\" ({}) on {}: no {}", row.play.track().title(),
                      ShortId(row.play.track()), row.play.station(), fmt::join(empty, ", no "))] +=
        row.plays;
  });
  if (!any) tell("the log holds no play that fits");
  for (const std::string& text : formulas)
    tell("a spreadsheet could run \"" + text +
         "\", so it gets a leading '; an .xlsx file keeps it exact");
  for (const auto& [what, plays] : lacks)
    tell(fmt::format("{} play{} {}", plays, plays == 1 ? "" : "s", what));
  if (!lacks.empty()) tell("the form requires these: add them, and then give --details latest");
  return lacks.empty();
}

}  // namespace

bool WriteForm(const Form& form, const Connection& connection, const v1::ListPlaysRequest& plays,
               const Output& output, const Logger& tell) {
  for (const std::string& note : form.notes) tell(note);
  FormRows rows(form, connection, plays);
  const bool complete = TellWhatLacks(form, rows, output.format != Format::kXlsx, tell);
  if (output.format == Format::kXlsx) {
    // The form gives every cell its format, so all of them are text.
    const auto cells_of = [&](const FormRow& row) {
      Row cells;
      for (const FormColumn& column : form.columns) cells.Add(column.header, column.Fill(row));
      return cells;
    };
    Printer printer(output, cells_of({}), {});
    rows.ForEach([&](const FormRow& row) { printer.Print(cells_of(row)); });
    return complete;
  }
  const auto write = [&](const auto& text_of) {
    std::string line;
    for (const FormColumn& column : form.columns)
      line += ExactCsvCell(text_of(column), form.separator) + form.separator;
    line.back() = '\n';
    output.sink(line);
  };
  write([](const FormColumn& column) { return column.header; });
  rows.ForEach([&](const FormRow& row) {
    write([&](const FormColumn& column) { return column.Fill(row); });
  });
  return complete;
}

}  // namespace barkprint::inline billing
