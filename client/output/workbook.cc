#include "client/output/workbook.h"

#include <expat.h>
#include <fmt/core.h>
#include <unistd.h>
#include <xlsxwriter.h>
#include <zip.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <map>
#include <utility>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/calendar/excel_days.h"

namespace barkprint::inline output {
namespace {

constexpr double kSecondsPerDay = 86400;
constexpr size_t kMostCellBytes = 32767;  // Excel's limit, which counts characters.
constexpr size_t kDateLength = 10;
constexpr size_t kMomentLength = 23;  // Before its offset.

void Check(lxw_error error) {
  if (error != LXW_NO_ERROR) {
    throw Error(ErrorCode::kFailedPrecondition,
                fmt::format("cannot write the workbook: {}", lxw_strerror(error)));
  }
}

double DaysOfDate(const std::string& text) {
  const std::chrono::sys_days day =
      std::chrono::year(std::stoi(text)) / std::stoi(text.substr(5)) / std::stoi(text.substr(8));
  return static_cast<double>(day.time_since_epoch().count()) + kExcelDayOf1970;
}

double DaysOfTime(const std::string& text) {
  return (3600 * std::stoi(text) + 60 * std::stoi(text.substr(3)) + std::stod(text.substr(6))) /
         kSecondsPerDay;
}

// Excel reads _x0041_ as A.
std::string Escaped(std::string text) {
  for (size_t at = 0; (at = text.find("_x", at)) != std::string::npos; ++at) {
    if (text.find_first_not_of("0123456789abcdefABCDEF", at + 2) == at + 6 && text[at + 6] == '_') {
      text.insert(at + 1, "x005F_");
      at += 6;
    }
  }
  return text;
}

// The library does not notice when its temporary files run out of room, and packs what is left.
void CheckWhole(const std::string& path) {
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
      zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard);
  bool whole = archive != nullptr;
  std::string chunk(1 << 16, '\0');
  for (zip_int64_t part = 0; whole && part < zip_get_num_entries(archive.get(), 0); ++part) {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen_index(archive.get(), part, 0), zip_fclose);
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                         XML_ParserFree);
    for (int size = 1; whole && size > 0;) {
      size = file ? static_cast<int>(zip_fread(file.get(), chunk.data(), chunk.size())) : -1;
      whole = size >= 0 && XML_Parse(parser.get(), chunk.data(), size,
                                     static_cast<int>(size == 0)) == XML_STATUS_OK;
    }
  }
  if (whole) return;
  throw Error(ErrorCode::kFailedPrecondition,
              "cannot write the workbook: there is no room for its temporary files (see TMPDIR)");
}

std::string DurationHeader(const std::string& seconds) {
  if (seconds == "seconds") return "airtime";
  const std::string stem = seconds.substr(0, seconds.rfind('_'));
  return stem == "duration" ? stem : stem + "_duration";
}

}  // namespace

struct Workbook::State {
  void StartSheet() {
    sheet = workbook_add_worksheet(book, nullptr);
    if (sheet == nullptr) Check(LXW_ERROR_CREATING_TMPFILE);
    line = 0;
    worksheet_freeze_panes(sheet, 1, 0);
    for (size_t i = 0; i < headers.size(); ++i) {
      const bool wide = i < columns.size() && !Value::IsNumber(columns[i].kind);
      const auto column = static_cast<lxw_col_t>(i);
      worksheet_set_column(sheet, column, column,
                           std::max(wide ? 20 : 10, DisplayWidth(headers[i]) + 2), nullptr);
      WriteText(i, headers[i], bold);
    }
  }

  void WriteText(size_t column, const std::string& text, lxw_format* format = nullptr) const {
    std::string cell(CutUtf8(Escaped(Printable(text)), kMostCellBytes));
    // In this mode the library takes such a string for its own XML.
    if (cell.starts_with("<r>") && cell.ends_with("</r>")) cell += ' ';
    Check(worksheet_write_string(sheet, line, column, cell.c_str(), format));
  }

  void WriteNumber(size_t column, double number, Value::Kind cells) {
    Check(worksheet_write_number(sheet, line, column, number, formats[cells]));
  }

  void Write(size_t column, const std::string& text) {
    const Value::Kind cells = columns[column].kind;
    if (Value::IsNumber(columns[column].kind))
      return WriteNumber(column, std::stod(text), Value::Kind::kText);
    if (cells == Value::Kind::kText || cells == Value::Kind::kFlag) return WriteText(column, text);
    if (cells == Value::Kind::kTimeOfDay) return WriteNumber(column, DaysOfTime(text), cells);
    const double time =
        cells == Value::Kind::kMoment ? DaysOfTime(text.substr(kDateLength + 1)) : 0;
    WriteNumber(column, DaysOfDate(text) + time, cells);
  }

  std::string folder = std::filesystem::temp_directory_path();
  std::string path = folder + "/barkprint-XXXXXX";
  lxw_workbook* book = nullptr;
  lxw_worksheet* sheet = nullptr;
  lxw_format* bold = nullptr;
  std::map<Value::Kind, lxw_format*> formats;
  std::vector<Column> columns;
  std::vector<std::string> headers;
  std::vector<size_t> twinned;  // The columns that get a second one at the end.
  lxw_row_t line = 0;
};

Workbook::Workbook() : state_(std::make_unique<State>()) {
  State& state = *state_;
  const int draft = mkstemp(state.path.data());
  if (draft < 0) Check(LXW_ERROR_CREATING_TMPFILE);
  close(draft);
  lxw_workbook_options options{};
  options.constant_memory = LXW_TRUE;
  options.tmpdir = state.folder.data();
  state.book = workbook_new_opt(state.path.c_str(), &options);
  state.bold = workbook_add_format(state.book);
  format_set_bold(state.bold);
  for (const auto& [cells, code] : {std::pair(Value::Kind::kDate, "yyyy-mm-dd"),
                                    {Value::Kind::kTimeOfDay, "hh:mm:ss"},
                                    {Value::Kind::kMoment, "yyyy-mm-dd hh:mm:ss"},
                                    {Value::Kind::kSeconds, "[h]:mm:ss"}}) {
    format_set_num_format(state.formats[cells] = workbook_add_format(state.book), code);
  }
}

Workbook::~Workbook() {
  if (state_->book != nullptr) workbook_close(state_->book);  // Nothing else closes its drafts.
  unlink(state_->path.c_str());
}

void Workbook::Start(const std::vector<Column>& columns) {
  State& state = *state_;
  state.columns = columns;
  for (const Column& column : columns) state.headers.push_back(column.name);
  for (size_t i = 0; i < columns.size(); ++i) {
    const auto& [name, cells] = columns[i];
    if (cells != Value::Kind::kSeconds && cells != Value::Kind::kMoment) continue;
    state.twinned.push_back(i);
    state.headers.push_back(cells == Value::Kind::kMoment ? name + "_offset"
                                                          : DurationHeader(name));
  }
  state.StartSheet();
}

void Workbook::Add(const std::vector<std::string>& row) {
  State& state = *state_;
  if (state.line + 1 == LXW_ROW_MAX) state.StartSheet();
  ++state.line;
  for (size_t i = 0; i < std::min(row.size(), state.columns.size()); ++i) {
    if (!row[i].empty()) state.Write(i, row[i]);
  }
  for (size_t twin = 0; twin < state.twinned.size(); ++twin) {
    const size_t i = state.twinned[twin];
    const size_t column = state.columns.size() + twin;
    if (i >= row.size() || row[i].empty()) continue;
    if (state.columns[i].kind == Value::Kind::kSeconds) {
      state.WriteNumber(column, std::stod(row[i]) / kSecondsPerDay, Value::Kind::kSeconds);
    } else {
      state.WriteText(column, row[i].ends_with('Z') ? "+00:00" : row[i].substr(kMomentLength));
    }
  }
}

void Workbook::Finish(const TextSink& sink) {
  Check(workbook_close(std::exchange(state_->book, nullptr)));
  CheckWhole(state_->path);
  std::ifstream file(state_->path, std::ios::binary);
  std::string chunk(1 << 16, '\0');
  while (file.read(chunk.data(), std::ssize(chunk)).gcount() > 0)
    sink({chunk.data(), static_cast<size_t>(file.gcount())});
  if (!file.eof()) Check(LXW_ERROR_READING_TMPFILE);
}

}  // namespace barkprint::inline output
