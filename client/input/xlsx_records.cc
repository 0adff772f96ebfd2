#include "client/input/xlsx_records.h"

#include <fmt/core.h>

#include <charconv>
#include <filesystem>
#include <map>
#include <utility>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline input {
namespace {

using Element = ZippedXml::Element;

constexpr size_t kMostParts = 100'000;  // Sheets, or styles.

// -1 for anything but a count.
int CountIn(std::string_view text, int base = 10) {
  int number = -1;
  const char* end = text.data() + text.size();
  return std::from_chars(text.data(), end, number, base).ptr == end && number >= 0 ? number : -1;
}

void CheckCount(size_t count, size_t most) {
  if (count > most) throw InvalidInput("it is too large: split it");
}

struct Link {
  std::string type;
  std::string path;
};

std::map<std::string, Link> LinksOf(ZippedXml& archive, const std::filesystem::path& part) {
  std::map<std::string, Link> links;
  const auto open = [&](const Element& element) {
    if (element.name != "Relationship") return;
    const auto path = (part.parent_path() / element["Target"]).lexically_normal().relative_path();
    links[element["Id"]] = {std::filesystem::path(element["Type"]).filename(), path};
    CheckCount(links.size(), kMostParts);
  };
  archive.Read(part.parent_path() / "_rels" / (part.filename().string() + ".rels"), {.open = open});
  return links;
}

// Joins the runs of a string, without the readings that Japanese text carries.
class RichText {
 public:
  void Open(const Element& element) { in_reading_ = in_reading_ || element.name == "rPh"; }

  void Close(std::string_view name, const std::string& text) {
    if (name == "rPh") in_reading_ = false;
    if (name == "t" && !in_reading_ && text_.size() <= kMostCellBytes) text_ += text;
  }

  // What XML cannot hold is stored as in _x000D_.
  std::string Take() {
    std::string text;
    for (size_t i = 0; i < text_.size(); ++i) {
      const std::string_view rest = std::string_view(text_).substr(i);
      const bool may_escape = rest.size() > 6 && rest.starts_with("_x00") && rest[6] == '_';
      const int code = may_escape ? CountIn(rest.substr(4, 2), 16) : -1;
      const bool escapes = code >= 0 && code < 0x80;
      if (code != '\r') text += escapes ? static_cast<char>(code) : rest[0];
      if (escapes) i += 6;
    }
    text_.clear();
    return text;
  }

 private:
  std::string text_;
  bool in_reading_ = false;
};

// From 1, as 28 for "AB7". 0 for none.
size_t ColumnOf(const std::string& reference) {
  size_t column = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    column = 26 * column + (letter - 'A' + 1);
  }
  return column;
}

// The cells that are merged downward, which a sheet lists after its rows.
class MergedCells {
 public:
  MergedCells(ZippedXml archive, const std::string& path) {
    const auto open = [this](const Element& element) {
      if (element.name != "mergeCell") return;
      const std::string range = element["ref"];  // As in "F2:F3".
      const auto line_of = [](const std::string& cell) {
        return CountIn(cell.substr(cell.find_last_not_of("0123456789") + 1));
      };
      const size_t column = ColumnOf(range);
      if (column > 0)
        last_lines_[{line_of(range.substr(0, range.find(':'))), column - 1}] = line_of(range);
      CheckCount(last_lines_.size(), kMostCells);
    };
    archive.Read(path, {.open = open});
  }

  // Takes the records in order. An empty one stays so.
  void Fill(TableRecord& record) {
    std::erase_if(open_, [&](const auto& entry) { return entry.second.first < record.line; });
    if (record.cells.empty()) return;
    for (const auto& [column, held] : open_) {
      record.cells.resize(std::max(record.cells.size(), column + 1));
      record.cells[column] = held.second;
    }
    for (auto merge = last_lines_.lower_bound({record.line, 0});
         merge != last_lines_.end() && merge->first < std::pair(record.line, record.cells.size());
         ++merge)
      open_[merge->first.second] = {merge->second, record.cells[merge->first.second]};
  }

 private:
  std::map<std::pair<int, size_t>, int> last_lines_;    // By the first line and the column.
  std::map<size_t, std::pair<int, std::string>> open_;  // The last line and the text, by column.
};

}  // namespace

struct XlsxReader::Cell {
  size_t column = 0;
  std::string type;
  int style = 0;
  std::string value;
  bool has_formula = false;
};

XlsxReader::XlsxReader(std::string_view bytes, bool has_amounts)
    : bytes_(bytes), archive_(bytes), has_amounts_(has_amounts) {
  std::string book;
  for (const auto& [id, link] : LinksOf(archive_, "")) {
    if (link.type == "officeDocument") book = link.path;
  }
  if (!book.ends_with("workbook.xml"))
    throw InvalidInput("it is neither an .xlsx workbook nor CSV: save it as one of these");
  std::map<std::string, Link> links = LinksOf(archive_, book);
  const auto open = [&](const Element& element) {
    if (element.name == "workbookPr" && !element["date1904"].empty())
      from_1904_ = element["date1904"] == "1" || element["date1904"] == "true";
    if (element.name == "sheet" && !element["state"].ends_with("idden"))  // Or veryHidden.
      sheets_.push_back({element["name"], links[element["id"]].path});
    CheckCount(sheets_.size(), kMostParts);
  };
  archive_.Read(book, {.open = open});
  for (const auto& [id, link] : links) {
    if (link.type == "sharedStrings") ReadStrings(link.path);
    if (link.type == "styles") ReadStyles(link.path);
  }
}

void XlsxReader::ReadStrings(const std::string& path) {
  RichText string;
  const auto close = [&](std::string_view name, const std::string& text) {
    string.Close(name, text);
    if (name == "si") strings_.push_back(string.Take());
    CheckCount(strings_.size(), kMostCells);
    return true;
  };
  archive_.Read(path, {std::bind_front(&RichText::Open, &string), close});
}

void XlsxReader::ReadStyles(const std::string& path) {
  std::map<int, NumberStyle> own;
  bool of_cells = false;
  const auto open = [&](const Element& element) {
    const int id = CountIn(element["numFmtId"]);
    if (element.name == "numFmt") own[id] = NumberStyle::OfCode(element["formatCode"]);
    of_cells = of_cells || element.name == "cellXfs";
    if (element.name == "xf" && of_cells)
      styles_.push_back(own.contains(id) ? own.at(id) : NumberStyle::BuiltIn(id));
    CheckCount(own.size() + styles_.size(), kMostParts);
  };
  archive_.Read(path, {open, [](std::string_view name, const auto&) { return name != "cellXfs"; }});
}

std::string XlsxReader::TextOf(const Cell& cell) const {
  if (cell.type == "s") {
    const int number = CountIn(cell.value);
    if (number < 0 || number >= std::ssize(strings_))
      throw InvalidInput("the workbook is damaged: a cell's text is missing");
    return strings_[number];
  }
  if (cell.type == "b") return cell.value == "0" ? "FALSE" : "TRUE";
  if (!cell.type.empty() && cell.type != "n") return cell.value;
  const bool styled = cell.style >= 0 && cell.style < std::ssize(styles_);
  const std::string text =
      CellNumberText(cell.value, styled ? styles_[cell.style] : NumberStyle(), from_1904_);
  return has_amounts_ && text.size() > 4 && text[text.size() - 4] == '.' ? text + "0" : text;
}

void XlsxReader::Add(const Cell& cell, TableRecord& record) {
  if (cell.has_formula && cell.value.empty() && cell.type != "str")
    record.error = "a formula in it has no result: open the workbook and save it again";
  if (cell.value.empty()) return;
  CheckCount(cell.column, kMostColumns);
  const size_t before = record.cells.size();
  record.cells.resize(std::max(before, cell.column));
  record.cells[cell.column - 1] = TextOf(cell);
  // A few bytes can stand for a long string, or for many empty cells.
  bytes_given_ += record.cells[cell.column - 1].size() + 8 * (record.cells.size() - before);
  CheckCount(bytes_given_, kMostUnpackedBytes);
}

void XlsxReader::Read(const Sheet& sheet, const RecordVisit& visit) {
  MergedCells merged(ZippedXml(bytes_), sheet.path);
  TableRecord record;
  int line = 0;
  Cell cell;
  RichText string;
  const auto open = [&](const Element& element) {
    string.Open(element);
    if (element.name == "row") {
      line = std::max(line + 1, std::min<int>(CountIn(element["r"]), kMostCells));
      record = {.line = line};
      cell = {};
    }
    if (element.name != "c") return;
    const size_t column = ColumnOf(element["r"]);
    cell = {column > 0 ? column : cell.column + 1, element["t"], CountIn(element["s"])};
  };
  const auto close = [&](std::string_view name, const std::string& text) {
    string.Close(name, text);
    if (name == "f") cell.has_formula = true;
    if (name == "v") cell.value = text;
    if (name == "is") cell.value = string.Take();
    if (name == "c" && cell.column > 0) Add(cell, record);
    if (name != "row" || record.line == 0) return name != "sheetData";
    merged.Fill(record);
    return visit(std::exchange(record, {}));
  };
  if (!archive_.Read(sheet.path, {open, close}))
    throw InvalidInput(fmt::format("the workbook is damaged: it lacks the sheet {}", sheet.name));
}

}  // namespace barkprint::inline input
