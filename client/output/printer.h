#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "client/cli/common_options.h"

namespace barkprint::inline output {

using Json = nlohmann::ordered_json;

class Workbook;

// What a column's text stands for in a workbook. Seconds also get a column of durations there.
enum class Cells { kPlain, kDate, kTimeOfDay, kMoment, kSeconds };

struct Column {
  std::string name;
  bool numeric = false;  // Right-aligned in a table, and written as it is in CSV.
  int width = 0;         // The least, in a table whose rows are printed as they come.
  Cells cells = Cells::kPlain;
};

inline Column ColumnOf(Cells cells, std::string name) {
  return {.name = std::move(name), .numeric = cells == Cells::kSeconds, .cells = cells};
}

using TextSink = std::function<void(std::string_view)>;

using Row = std::vector<std::string>;

// Where results go, and in which format.
struct Output {
  Output(Format chosen, TextSink to = {})  // NOLINT(google-explicit-constructor)
      : format(chosen), sink(std::move(to)) {}

  bool has_all_columns() const { return format == Format::kCsv || format == Format::kXlsx; }

  Format format;
  TextSink sink;                 // Standard output, if it is empty.
  Workbook* workbook = nullptr;  // Takes the rows of CSV, with kXlsx.
};

// Prints results. Users' text stays text: control characters never reach a
// terminal, and a spreadsheet never takes a cell for a formula. One thread at a time.
class Printer {
 public:
  struct Layout {
    std::vector<Column> table;
    std::vector<Column> csv;
    bool live = false;  // Print table rows at once, rather than aligned at the end.
  };

  Printer(Output output, Layout layout);
  Printer(const Printer&) = delete;
  Printer& operator=(const Printer&) = delete;
  ~Printer() { Flush(); }

  Format format() const { return output_.format; }

  // Each prints only in its own format.
  void PrintJson(const Json& object) const;
  void PrintTable(Row row);
  void PrintCsv(const Row& row) const;

  // Prints the table rows that wait.
  void Flush();

 private:
  Output output_;
  Layout layout_;
  std::vector<Row> waiting_;
  bool has_header_ = false;
};

// Valid UTF-8, or null if `text` is empty.
Json TextOrNull(const std::string& text);

// With at most `digits` after the point.
double Rounded(double value, int digits);
std::string NumberText(double value, int digits);

}  // namespace barkprint::inline output
