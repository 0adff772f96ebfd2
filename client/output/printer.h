#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "client/cli/common_options.h"

namespace barkprint {

using Json = nlohmann::ordered_json;

struct Column {
  std::string name;
  bool numeric = false;  // Right-aligned in a table, and written as it is in CSV.
  int width = 0;         // The least, in a table whose rows are printed as they come.
};

using TextSink = std::function<void(std::string_view)>;

using Row = std::vector<std::string>;

// Prints results on standard output. Users' text stays text: control characters never reach a
// terminal, and a spreadsheet never takes a cell for a formula. One thread at a time.
class Printer {
 public:
  struct Layout {
    std::vector<Column> table;
    std::vector<Column> csv;
    bool live = false;  // Print table rows at once, rather than aligned at the end.
    TextSink sink;      // Takes the text, in place of standard output.
  };

  Printer(Format format, Layout layout);
  Printer(const Printer&) = delete;
  Printer& operator=(const Printer&) = delete;
  ~Printer() { Flush(); }

  Format format() const { return format_; }

  // Each prints only in its own format.
  void PrintJson(const Json& object) const;
  void PrintTable(Row row);
  void PrintCsv(const Row& row) const;

  // Prints the table rows that wait.
  void Flush();

 private:
  Format format_;
  Layout layout_;
  std::vector<Row> waiting_;
  bool has_header_ = false;
};

// Valid UTF-8, or null if `text` is empty.
Json TextOrNull(const std::string& text);

// With at most `digits` after the point.
double Rounded(double value, int digits);
std::string NumberText(double value, int digits);

}  // namespace barkprint
