#include "client/worker/station_list.h"

#include <fmt/core.h>

#include <charconv>
#include <set>
#include <sstream>

#include "client/input/table.h"
#include "client/net/url.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "proto/station_settings.h"

namespace barkprint::inline worker {
namespace {

// A spreadsheet's cell can hold several.
std::vector<std::string> LinesOf(const std::string& cell) {
  std::vector<std::string> lines;
  std::istringstream text(cell);
  for (std::string line; std::getline(text, line);) {
    if (!Trim(line).empty()) lines.emplace_back(Trim(line));
  }
  return lines;
}

int ProgrammeOf(const std::string& cell) {
  int number = 0;
  const char* end = std::from_chars(cell.data(), cell.data() + cell.size(), number).ptr;
  // A spreadsheet may save a whole number as 12.0, but three zeros may be thousands.
  const std::string_view rest(end);
  const std::set<std::string_view> whole = {"", ".0", ",0", ".00", ",00"};
  if (number <= 0 || !whole.contains(rest))
    throw InvalidInput("its programme is not a number from 1 to 65535");
  return number;
}

bool IsYes(const Details& cells, const std::string& column) {
  const std::string& cell = cells.at(column);
  const std::string word = FoldCase(cell);
  if (word == "yes" || word == "true" || word == "1" || word == "x") return true;
  if (word == "no" || word == "false" || word == "0") return false;
  throw InvalidInput("its " + column + " is neither yes nor no");
}

StationSource TakeSource(Details& cells, const StreamOptions& defaults) {
  StationSource source{LinesOf(cells["url"]), defaults};
  for (const std::string& url : source.urls) {
    if (!IsStreamUrl(url))
      throw InvalidInput(std::string("its url does not start with ") + kStreamSchemes);
  }
  StreamOptions& options = source.options;
  if (cells.contains("user_agent")) options.user_agent = cells["user_agent"];
  if (cells.contains("headers")) options.headers = LinesOf(cells["headers"]);
  if (cells.contains("language")) options.language = cells["language"];
  if (cells.contains("programme")) options.programme = ProgrammeOf(cells["programme"]);
  if (cells.contains("program_date_time"))
    options.program_date_time = IsYes(cells, "program_date_time");
  if (cells.contains("wide")) options.wide = IsYes(cells, "wide");
  if (cells.contains("title_encoding")) options.title_encoding = cells["title_encoding"];
  if (cells.contains("header_origins")) options.header_origins = LinesOf(cells["header_origins"]);
  CheckStreamOptions(SettingsOf(source).options());
  for (const char* name : {"name", "url", "user_agent", "headers", "language", "programme",
                           "program_date_time", "title_encoding", "header_origins", "wide"})
    cells.erase(name);
  return source;
}

}  // namespace

StationSource SourceOf(const v1::StationSettings& settings) {
  const v1::StreamOptions& options = settings.options();
  return {{settings.urls().begin(), settings.urls().end()},
          {options.user_agent(),
           {options.headers().begin(), options.headers().end()},
           options.programme(),
           options.language(),
           options.program_date_time(),
           options.title_encoding(),
           {options.header_origins().begin(), options.header_origins().end()},
           options.wide()}};
}

v1::StationSettings SettingsOf(const StationSource& source) {
  v1::StationSettings settings;
  for (const std::string& url : source.urls) settings.add_urls(ToUtf8(url));
  v1::StreamOptions& options = *settings.mutable_options();
  options.set_user_agent(ToUtf8(source.options.user_agent));
  for (const std::string& header : source.options.headers) options.add_headers(ToUtf8(header));
  options.set_programme(source.options.programme);
  options.set_language(ToUtf8(source.options.language));
  options.set_program_date_time(source.options.program_date_time);
  options.set_wide(source.options.wide);
  options.set_title_encoding(source.options.title_encoding);
  for (const std::string& origin : source.options.header_origins)
    options.add_header_origins(ToUtf8(origin));
  return settings;
}

StationList ReadStationList(const std::string& path, const std::string& code_page,
                            const StreamOptions& defaults, const Logger& tell) {
  const TableFormat format{
      .required = {"name", "url"},
      .optional = {"user_agent", "headers", "language", "programme", "program_date_time",
                   "title_encoding", "header_origins", "wide", "time_zone"},
      .aliases = {{"time zone", "time_zone"},
                  {"station name", "name"},
                  {"station", "name"},
                  {"stream url", "url"},
                  {"station url", "url"},
                  {"stream", "url"},
                  {"user agent", "user_agent"},
                  {"header", "headers"},
                  {"program", "programme"},
                  {"program date time", "program_date_time"}},
      .verbatim = {"url", "headers"},
      .code_page = code_page};
  Table table = ReadTable(path, format, tell);
  StationList list{.columns = table.columns};
  for (TableRow& row : table.rows) {
    const std::string name = row.cells["name"];
    try {
      if (!row.error.empty()) throw InvalidInput(row.error);
      if (list.sources.contains(name))
        throw InvalidInput(fmt::format("an earlier row has the name \"{}\"", name));
      if (Printable(name) != name)
        throw InvalidInput("its name holds a line break or a control character");
      list.sources.emplace(name, TakeSource(row.cells, defaults));
      list.other_cells[name] = row.cells;
    } catch (const Error& error) {
      tell(fmt::format("{}, line {}: {}", path, row.line, error.what()));
      list.bad_names.insert(name);
    }
  }
  return list;
}

}  // namespace barkprint::inline worker
