#include "client/output/printer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "client/output/csv_cell.h"
#include "client/cli/terminal.h"
#include "client/output/workbook.h"
#include "core/base/text.h"

namespace barkprint::inline output {
namespace {

constexpr size_t kRowsAlignedTogether = 2000;

Row Names(const std::vector<Column>& columns) {
  Row names;
  for (const Column& column : columns) names.push_back(column.name);
  return names;
}

}  // namespace

Printer::Printer(Output output, Layout layout)
    : output_(std::move(output)), layout_(std::move(layout)) {
  if (!output_.sink) output_.sink = PrintResult;
  if (format() == Format::kXlsx) output_.workbook->Start(layout_.csv);
  if (format() == Format::kCsv) PrintCsv(Names(layout_.csv));
}

void Printer::PrintJson(const Json& object) const {
  // As ASCII, so that no control character of any kind is printed raw.
  if (format() == Format::kJson) output_.sink(object.dump(-1, ' ', /*ensure_ascii=*/true) + "\n");
}

void Printer::PrintCsv(const Row& row) const {
  if (format() == Format::kXlsx) output_.workbook->Add(row);
  if (format() != Format::kCsv) return;
  std::string line;
  for (size_t i = 0; i < layout_.csv.size(); ++i) {
    if (i > 0) line += ',';
    if (i < row.size()) line += layout_.csv[i].numeric ? row[i] : CsvCell(row[i]);
  }
  output_.sink(line + "\n");
}

void Printer::PrintTable(Row row) {
  if (format() != Format::kTable) return;
  if (!std::exchange(has_header_, true)) waiting_.push_back(Names(layout_.table));
  for (std::string& cell : row) cell = Printable(cell);
  row.resize(layout_.table.size());
  waiting_.push_back(std::move(row));
  if (layout_.live || waiting_.size() >= kRowsAlignedTogether) Flush();
}

void Printer::Flush() {
  for (const Row& row : waiting_) {
    for (size_t i = 0; i < row.size(); ++i) {
      layout_.table[i].width = std::max(layout_.table[i].width, DisplayWidth(row[i]));
    }
  }
  std::string text;
  for (const Row& row : waiting_) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(layout_.table[i].width - DisplayWidth(row[i]), ' ');
      text += (layout_.table[i].numeric ? padding + row[i] : row[i] + padding) + "  ";
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  waiting_.clear();
  if (!text.empty()) output_.sink(text);
}

Json TextOrNull(const std::string& text) { return text.empty() ? Json() : Json(ToUtf8(text)); }

double Rounded(double value, int digits) {
  const double scale = std::pow(10.0, digits);
  return std::round(value * scale) / scale + 0.0;  // Adding zero turns -0 into 0.
}

std::string NumberText(double value, int digits) {
  return fmt::format("{:.{}f}", Rounded(value, digits), digits);
}

}  // namespace barkprint::inline output
