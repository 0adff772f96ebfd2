#include "client/input/manifest.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <regex>

#include "client/input/table.h"
#include "core/base/text.h"
#include "core/base/url_text.h"
#include "proto/track_text.h"

namespace barkprint::inline input {
namespace {

namespace fs = std::filesystem;

// A sheet's text has its accents composed, and a Mac names files with them decomposed.
fs::path AsSpelledOnDisk(fs::path found, const fs::path& rest) {
  for (const fs::path& name : rest) {
    std::error_code error;
    fs::path next = found / name;
    const bool may_differ =
        !fs::exists(next, error) &&
        std::ranges::any_of(name.native(), [](char byte) { return (byte & 0x80) != 0; });
    for (fs::directory_iterator entry(found.empty() ? "." : found, error), end;
         may_differ && entry != end; entry.increment(error)) {
      if (Normalized(entry->path().filename().native()) == name)
        next = found / entry->path().filename();
    }
    found = next;
  }
  return found.lexically_normal();
}

// A backslash is Windows's separator, unless a file really has it in its name.
std::string Locate(const fs::path& folder, std::string cell) {
  std::error_code error;
  if (cell.size() > 2 && cell.starts_with('"') && cell.ends_with('"'))
    cell = cell.substr(1, cell.size() - 2);
  if (fs::exists(folder / cell, error)) return cell == "-" ? "./-" : (folder / cell).string();
  std::ranges::replace(cell, '\\', '/');
  if (cell.starts_with("//") || (cell.size() > 2 && cell.substr(1, 2) == ":/")) {
    throw InvalidInput("its path is on a Windows drive or share: make it relative to the manifest");
  }
  return AsSpelledOnDisk(folder, fs::path(cell).lexically_normal());
}

// Spreadsheets round a long number for display, and then save what they show.
void CheckNotRounded(const Details& cells, const char* name) {
  static const std::regex kScientific(R"(\d[.,]\d+E\+\d\d)");
  const auto cell = cells.find(name);
  if (cell != cells.end() && cell->second.size() < 30 &&
      std::regex_match(cell->second, kScientific)) {
    throw InvalidInput(fmt::format(
        "its {} {} was rounded by a spreadsheet: format the column as text", name, cell->second));
  }
}

// None is taken for id or type, since a wrong guess there would replace or refuse tracks.
std::vector<std::pair<std::string, std::string>> UsualHeaders() {
  const std::map<std::string, std::vector<std::string>> by_column = {
      {"path", {"file path", "file name", "file", "audio file"}},
      {"title",
       {"song title", "track title", "recording title", "sound recording title", "song name",
        "track name", "spot title", "song"}},
      {"artist",
       {"artist name", "track artist", "main artist", "primary artist", "recording artist",
        "artists", "performer", "performers"}},
      {"album", {"album title", "album name", "release title"}},
      {"composer",
       {"composers", "composer name", "songwriter", "songwriters", "writer", "writers"}},
      {"label", {"record label", "label name", "marketing label"}},
      {"isrc", {"isrc code", "isrc number", "isrc no", "track isrc", "isrc"}}};
  std::vector<std::pair<std::string, std::string>> aliases;
  for (const auto& [column, headers] : by_column) {
    for (const std::string& header : headers) aliases.emplace_back(header, column);
  }
  return aliases;
}

// With the column that says which track a row is of. A sheet without paths only has details.
std::pair<Table, std::string> ReadByFirstKey(const std::string& path, const std::string& code_page,
                                             const Logger& tell) {
  std::exception_ptr first_error;
  for (const std::string key : {"path", "id", "isrc"}) {
    TableFormat format{
        .required = {key},
        .optional = {"id", "type", "title", "artist", "album", "composer", "label", "isrc"},
        .aliases = UsualHeaders(),
        .code_page = code_page};
    std::erase(format.optional, key);
    try {
      Table table = ReadTable(path, format, tell);
      if (!table.columns.contains("path") || key == "path") return {std::move(table), key};
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kInvalidInput) throw;
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

}  // namespace

std::vector<Input> ReadManifest(const std::string& path, const std::string& code_page,
                                const Logger& tell) {
  auto [table, key] = ReadByFirstKey(path, code_page, tell);
  std::vector<Input> inputs;
  std::map<std::string, int> line_of_id;
  for (TableRow& row : table.rows) {
    Input input{.path = row.cells[key],
                .error = row.error,
                .origin = fmt::format("{}, line {}", path, row.line),
                .only_details = key != "path"};
    row.cells.erase("path");
    // A column of the user's may be named "source" too. A track's source is always its path.
    if (auto own = row.cells.extract("source")) row.cells["Source"] = own.mapped();
    try {
      if (!input.error.empty()) throw InvalidInput(input.error);
      if (!input.only_details && !IsHttpUrl(input.path))
        input.path = Locate(fs::path(path).parent_path(), input.path);
      CheckNotRounded(row.cells, "id");
      const std::string id = TrackOf(row.cells).id();
      if (!id.empty() && !line_of_id.emplace(id, row.line).second) {
        throw InvalidInput(fmt::format("line {} has the id \"{}\" too", line_of_id.at(id), id));
      }
    } catch (const Error& error) {
      input.error = error.what();
    }
    input.details = std::move(row.cells);
    inputs.push_back(std::move(input));
  }
  if (inputs.empty()) throw InvalidInput(path + ": it has no rows below its header");
  return inputs;
}

}  // namespace barkprint::inline input
