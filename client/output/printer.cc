#include "client/output/printer.h"

#include <algorithm>
#include <set>
#include <sstream>

#include "client/output/csv_cell.h"
#include "client/output/workbook.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline output {

constexpr size_t kRowsAlignedTogether = 2000;

bool WriteInChunks(const Output& output, const ResultPrinting& print) {
  constexpr size_t kChunkBytes = 1 << 16;
  std::string waiting;
  const auto gather = [&](std::string_view bytes) {
    if (waiting.append(bytes).size() >= kChunkBytes) output.sink(std::exchange(waiting, {}));
  };
  const bool complete = print({output.format, gather});
  output.sink(waiting);
  return complete;
}

bool WriteResults(Format format, const TextSink& sink, const ResultPrinting& print) {
  if (format == Format::kCsv) sink("\xEF\xBB\xBF");
  if (format != Format::kXlsx) return WriteInChunks({format, sink}, print);
  Workbook workbook;
  const bool complete = print({format, sink, &workbook});
  workbook.Finish(sink);
  return complete;
}

Printer::Printer(Output output, const Row& blank, TableLayout table)
    : output_(std::move(output)), table_(std::move(table)) {
  if (output_.is_sheet()) StartSheet(blank);
  for (const TableColumn& column : table_) {
    live_ = live_ || column.width > 0;
    Picked& picked = picked_.emplace_back();
    std::istringstream names(column.cells);
    for (std::string wanted; std::getline(names, wanted, '|');) {
      const size_t before = picked.cells.size();
      size_t index = 0;
      blank.ForEachCell(0, [&](const CellName& name, const Value& value, bool /*known*/) {
        // A user's own column may have the name of one of ours.
        if (name.column == wanted && picked.cells.size() == before) {
          picked.cells.push_back(index);
          picked.is_number = value.is_number();
        }
        ++index;
      });
      if (picked.cells.size() == before)
        throw Error(ErrorCode::kInternal, "a result lacks " + wanted);
    }
  }
}

void Printer::StartSheet(const Row& blank) const {
  std::vector<Workbook::Column> columns;
  std::set<std::string> taken;
  std::string header;
  blank.ForEachCell(0, [&](const CellName& name, const Value& value, bool /*known*/) {
    if (!name.in_sheets) return;
    const bool clashes = !taken.insert(name.column).second;
    columns.push_back({(clashes ? name.clash_prefix : "") + name.column, value.kind()});
    header += (header.empty() ? "" : ",") + CsvCell(columns.back().name);
  });
  output_.format == Format::kXlsx ? output_.workbook->Start(columns) : output_.sink(header + "\n");
}

void Printer::Print(const Row& row) {
  // As ASCII, so that no control character of any kind is printed raw.
  if (output_.format == Format::kJson)
    return output_.sink(row.ToJson().dump(-1, ' ', /*ensure_ascii=*/true) + "\n");
  for (size_t line = 0; line < row.lines(); ++line)
    output_.is_sheet() ? PrintSheetLine(row, line) : AddTableLine(row, line);
}

void Printer::PrintSheetLine(const Row& row, size_t line) const {
  std::vector<std::string> cells;
  std::string csv;
  row.ForEachCell(line, [&](const CellName& name, const Value& value, bool known) {
    if (!name.in_sheets) return;
    const std::string text = known ? value.SheetText() : "";
    if (output_.format == Format::kXlsx) return cells.push_back(text);
    csv.append(value.is_number() || !known ? text : CsvCell(text)).push_back(',');
  });
  if (output_.format == Format::kXlsx) return output_.workbook->Add(cells);
  csv.back() = '\n';
  output_.sink(csv);
}

void Printer::AddTableLine(const Row& row, size_t line) {
  if (!std::exchange(has_header_, true)) {
    std::ranges::transform(table_, std::back_inserter(waiting_.emplace_back()),
                           [](const TableColumn& column) { return Printable(column.heading); });
  }
  std::vector<const Value*> values;
  row.ForEachCell(line, [&](const CellName& /*name*/, const Value& value, bool known) {
    values.push_back(known ? &value : nullptr);
  });
  std::vector<std::string>& texts = waiting_.emplace_back(table_.size());
  for (size_t i = 0; i < table_.size(); ++i) {
    const std::vector<size_t>& cells = picked_[i].cells;
    const auto shown =
        std::ranges::find_if(cells, [&](size_t cell) { return values[cell] != nullptr; });
    if (shown != cells.end()) texts[i] = Printable(values[*shown]->TableText(table_[i].digits));
  }
  if (live_ || waiting_.size() >= kRowsAlignedTogether) Flush();
}

void Printer::Flush() {
  for (const auto& row : waiting_) {
    for (size_t i = 0; i < row.size(); ++i)
      table_[i].width = std::max(table_[i].width, DisplayWidth(row[i]));
  }
  std::string text;
  for (const auto& row : waiting_) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(table_[i].width - DisplayWidth(row[i]), ' ');
      text += (picked_[i].is_number ? padding + row[i] : row[i] + padding) + "  ";
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  waiting_.clear();
  if (!text.empty()) output_.sink(text);
}

}  // namespace barkprint::inline output
