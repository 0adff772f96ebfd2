#include "client/input/table.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <set>

#include "client/input/csv_records.h"
#include "client/input/xlsx_records.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/text_file.h"

namespace barkprint::inline input {
namespace {

constexpr std::string_view kSeparators = ",;\t|";
constexpr int kLastHeaderLine = 100;

// Also takes the no-break and zero-width spaces that pasted text brings along.
std::string Trimmed(std::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    text = Trim(text);
    if (text.ends_with('\0')) text.remove_suffix(1);  // The padding of fixed-width exports.
    for (const std::string_view space :
         {"\u00A0", "\u200B", "\u202F", "\u3000", "\uFEFF", "\x1A"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  // Excel's way of keeping a number as text.
  if (text.size() > 2 && text.starts_with("=\"") && text.ends_with('"'))
    text = text.substr(2, text.size() - 3);
  // And ours.
  if (text.size() > 2 && text[0] == '\'' &&
      std::string_view("=+-@").find(text[1]) != std::string_view::npos)
    text.remove_prefix(1);
  return std::string(text);
}

// What a spreadsheet shows where a formula has failed.
bool IsErrorValue(std::string_view cell) {
  constexpr std::array<std::string_view, 10> kValues = {"#N/A",   "#VALUE!", "#REF!",  "#DIV/0!",
                                                        "#NAME?", "#NUM!",   "#NULL!", "#SPILL!",
                                                        "#CALC!", "#ERROR!"};
  return cell.starts_with('#') && std::ranges::count(kValues, cell) > 0;
}

// "Song_Title" and "Composer(s)" as "songtitle" and "composers".
std::string Bare(const std::string& header) {
  std::string bare = FoldName(header);
  std::erase_if(bare, [](char one) {
    return std::string_view(" _-.:()").find(one) != std::string_view::npos;
  });
  return bare;
}

std::vector<std::string> Headers(const TableRecord& record, const TableFormat& format) {
  std::vector<std::string> headers = record.cells;
  for (std::string& header : headers) {
    header = Normalized(header);
    const std::string name = FoldCase(header);
    if (std::ranges::count(format.required, name) + std::ranges::count(format.optional, name) > 0)
      header = name;
  }
  for (const auto& [alias, column] : format.aliases) {
    const auto found = std::ranges::find(headers, Bare(alias), Bare);
    if (found != headers.end() && std::ranges::count(headers, column) == 0) *found = column;
  }
  return headers;
}

TableRow RowOf(const TableRecord& record, const std::vector<std::string>& headers,
               const TableFormat& format, std::vector<std::string>& warnings) {
  constexpr size_t kMostWarnings = 100;
  TableRow row{.line = record.line};
  for (size_t i = 0; i < std::min(headers.size(), record.cells.size()); ++i) {
    const std::string& cell = record.cells[i];
    if (headers[i].empty() || cell.empty()) continue;
    if (!IsErrorValue(cell)) {
      row.cells[headers[i]] =
          std::ranges::count(format.verbatim, headers[i]) > 0 ? cell : Normalized(cell);
    } else if (warnings.size() < kMostWarnings) {
      warnings.push_back(fmt::format("the {} of line {} is the error {}, and counts as empty",
                                     headers[i], record.line, cell));
    }
  }
  for (const std::string& name : format.required) {
    if (!row.cells.contains(name)) row.error = fmt::format("its {} is empty", name);
  }
  if (record.cells.size() > headers.size()) {
    row.error =
        "it has more cells than the header: put quotes around a cell that holds the separator";
  }
  if (!record.error.empty()) row.error = record.error;
  return row;
}

// Finds the header among a sheet's first records, and makes rows of those that follow.
class RowCollector {
 public:
  explicit RowCollector(const TableFormat& format) : format_(format) {}

  bool Add(TableRecord record) {
    for (std::string& cell : record.cells) {
      has_long_cell_ = has_long_cell_ || cell.size() > kMostCellBytes;
      if (has_long_cell_ && has_header()) {
        throw InvalidInput(
            fmt::format("a cell in line {} has more than {} bytes", record.line, kMostCellBytes));
      }
      if (has_long_cell_) return false;
      cell = Trimmed(cell);
    }
    while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
    if (!has_header()) return record.line <= kLastHeaderLine && TryHeader(std::move(record));
    if (record.cells.empty() ||
        std::ranges::equal(record.cells, header_cells_, {}, FoldCase, FoldCase))
      return true;
    rows_.push_back(RowOf(record, headers_, format_, warnings_));
    cells_ += std::max(rows_.back().cells.size(), kLeastCellsOfRow);
    for (const auto& [name, value] : rows_.back().cells) bytes_ += name.size() + value.size();
    if (cells_ > kMostCells || bytes_ > kMostUnpackedBytes)
      throw InvalidInput(fmt::format("it is too large from line {} on: split it", record.line));
    return true;
  }

  bool has_header() const { return !headers_.empty(); }
  bool has_long_cell() const { return has_long_cell_; }
  Table Take() { return {std::move(rows_), {headers_.begin(), headers_.end()}, warnings_}; }

 private:
  static constexpr size_t kLeastCellsOfRow = 5;  // So there are at most a million rows.

  bool TryHeader(TableRecord record) {
    const std::vector<std::string> headers = Headers(record, format_);
    for (const std::string& name : format_.required) {
      if (std::ranges::count(headers, name) == 0) return true;
    }
    std::set<std::string> seen;
    for (const std::string& header : headers) {
      if (!header.empty() && !seen.insert(header).second)
        throw InvalidInput(fmt::format("two columns are named \"{}\": rename one", header));
    }
    headers_ = headers;
    header_cells_ = std::move(record.cells);
    return true;
  }

  const TableFormat& format_;
  std::vector<std::string> header_cells_;
  std::vector<std::string> headers_;
  std::vector<TableRow> rows_;
  std::vector<std::string> warnings_;
  size_t cells_ = 0;
  size_t bytes_ = 0;
  bool has_long_cell_ = false;
};

Error NoHeader(const TableFormat& format, bool has_long_cell) {
  if (has_long_cell)
    return InvalidInput(fmt::format("a cell of it has more than {} bytes", kMostCellBytes));
  return InvalidInput(
      fmt::format("it has no header row with \"{}\"", fmt::join(format.required, "\" and \"")));
}

Error TooLarge() {
  return InvalidInput(fmt::format("it has more than {} MB: split it", kMostTableBytes / 1'000'000));
}

Table ParseCsv(std::string_view bytes, const TableFormat& format) {
  const DecodedText decoded = DecodeTextFile(bytes, format.code_page);
  bool has_long_cell = false;
  for (const char separator : kSeparators) {
    RowCollector rows(format);
    ReadCsvRecords(decoded.text, separator, std::bind_front(&RowCollector::Add, &rows));
    has_long_cell = has_long_cell || rows.has_long_cell();
    if (!rows.has_header()) continue;
    Table table = rows.Take();
    if (decoded.is_guess) {
      table.warnings.emplace_back(
          "it is not Unicode, and was read as Windows-1252: if letters come out wrong, save it as "
          "CSV "
          "UTF-8 or give --encoding");
    }
    return table;
  }
  throw NoHeader(format, has_long_cell);
}

Table ParseWorkbook(std::string_view bytes, const TableFormat& format) {
  XlsxReader workbook(bytes, format.has_amounts);
  std::optional<Table> table;
  std::string taken;
  for (const XlsxReader::Sheet& sheet : workbook.sheets()) {
    RowCollector rows(format);
    workbook.Read(sheet, [&](TableRecord record) {
      return rows.Add(std::move(record)) && !(table && rows.has_header());
    });
    if (!rows.has_header()) continue;
    if (table) {
      throw InvalidInput(fmt::format(
          R"(its sheets "{}" and "{}" both have the columns: hide one, or save each as a file)",
          taken, sheet.name));
    }
    table = rows.Take();
    table->from_1904 = workbook.from_1904();
    taken = sheet.name;
  }
  if (!table) throw NoHeader(format, /*has_long_cell=*/false);
  return std::move(*table);
}

}  // namespace

Table ParseTable(std::string_view bytes, const TableFormat& format) {
  if (bytes.size() > kMostTableBytes) throw TooLarge();
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw InvalidInput("it is an .xls file or has a password: save it as a plain .xlsx or as CSV");
  return bytes.starts_with("PK\x03\x04") ? ParseWorkbook(bytes, format) : ParseCsv(bytes, format);
}

std::string ReadTableFile(const std::string& path) {
  std::error_code no_size;
  if (const uintmax_t size = std::filesystem::file_size(path, no_size);
      !no_size && size > kMostTableBytes)
    throw InvalidInput(path + ": " + TooLarge().what());
  return ReadFile(path, kMostTableBytes + 1);
}

Table ReadTable(const std::string& path, const TableFormat& format, const Logger& tell) {
  const std::string bytes = ReadTableFile(path);
  try {
    Table table = ParseTable(bytes, format);
    for (const std::string& warning : table.warnings) tell(fmt::format("{}: {}", path, warning));
    return table;
  } catch (const Error& error) {
    throw InvalidInput(path + ": " + error.what());
  }
}

}  // namespace barkprint::inline input
