#pragma once

#include <functional>
#include <string>
#include <vector>

#include "client/output/row.h"

namespace barkprint::inline output {

enum class Format { kTable, kJson, kCsv, kXlsx };

using TextSink = std::function<void(std::string_view)>;

class Workbook;

// Where results go, and in which format.
struct Output {
  Format format = Format::kTable;
  TextSink sink;
  Workbook* workbook = nullptr;  // Takes the rows, with kXlsx.

  bool is_table() const { return format == Format::kTable; }
  bool is_sheet() const { return format == Format::kCsv || format == Format::kXlsx; }
};

// Prints results, and returns whether all went well.
using ResultPrinting = std::function<bool(const Output&)>;

// Gathers what is printed into few writes. Not for a workbook.
bool WriteInChunks(const Output& output, const ResultPrinting& print);

// Gives `sink` the bytes of a file. CSV starts with the mark without which Excel reads no UTF-8.
bool WriteResults(Format format, const TextSink& sink, const ResultPrinting& print);

// A table is for reading, so it picks a few of a row's cells.
struct TableColumn {
  std::string heading;
  std::string cells;          // By their columns, parted by "|". The first that is known is shown.
  int width = 0;              // The least. A table with widths prints each row at once.
  std::optional<int> digits;  // In place of a number's own.
};
using TableLayout = std::vector<TableColumn>;

// Prints results. Users' text stays text: control characters never reach a terminal, and a
// spreadsheet never takes a cell for a formula. One thread at a time.
class Printer {
 public:
  // `blank` is any row of those to come, and gives the columns.
  Printer(Output output, const Row& blank, TableLayout table);
  Printer(const Printer&) = delete;
  Printer& operator=(const Printer&) = delete;
  ~Printer() { Flush(); }

  const Output& output() const { return output_; }

  void Print(const Row& row);

  // Prints the table's rows that wait.
  void Flush();

 private:
  struct Picked {
    std::vector<size_t> cells;
    bool is_number = false;
  };

  void StartSheet(const Row& blank) const;
  void PrintSheetLine(const Row& row, size_t line) const;
  void AddTableLine(const Row& row, size_t line);

  Output output_;
  TableLayout table_;
  std::vector<Picked> picked_;  // For each column of the table.
  bool live_ = false;
  bool has_header_ = false;
  std::vector<std::vector<std::string>> waiting_;
};

inline void PrintRow(const Output& output, const Row& row, TableLayout table) {
  Printer(output, row, std::move(table)).Print(row);
}

}  // namespace barkprint::inline output
