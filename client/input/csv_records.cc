#include "client/input/csv_records.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "core/base/error.h"

namespace barkprint::inline input {
namespace {

class RecordReader {
 public:
  RecordReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  std::optional<TableRecord> Next() {
    if (rest_.empty()) return std::nullopt;
    TableRecord record{.line = line_};
    const std::string ends = {separator_, '\n'};
    for (bool more = true; more;) {
      std::string cell;
      if (!TakeQuoted(cell)) record.error = "a quote in it is never closed";
      const size_t end = std::min(rest_.find_first_of(ends), rest_.size());
      record.cells.push_back(cell.append(rest_.substr(0, end)));
      if (record.cells.size() > kMostColumns)
        throw InvalidInput(fmt::format("line {} has more than {} columns", line_, kMostColumns));
      more = end < rest_.size() && rest_[end] == separator_;
      rest_.remove_prefix(std::min(end + 1, rest_.size()));
    }
    ++line_;
    return record;
  }

 private:
  // Takes the quoted part of a cell, if it has one. Returns false, and takes nothing, if its quote
  // is never closed: one stray quote must not swallow the rows below it.
  bool TakeQuoted(std::string& cell) {
    const size_t open = rest_.find_first_not_of(' ');
    if (open == std::string_view::npos || rest_[open] != '"') return true;
    std::string inside;
    for (size_t i = open + 1; i < rest_.size(); ++i) {
      if (rest_[i] != '"' || rest_.substr(++i).starts_with('"')) {
        inside.push_back(rest_[i]);
        continue;
      }
      const size_t next = rest_.find_first_not_of(' ', i);
      const auto lines = static_cast<int>(std::ranges::count(inside, '\n'));
      if (next != std::string_view::npos && rest_[next] != separator_ && rest_[next] != '\n') {
        return lines == 0;  // As in: "Heroes" (live). Its quotes are text.
      }
      line_ += lines;
      cell = std::move(inside);
      rest_.remove_prefix(i);
      return true;
    }
    return false;
  }

  std::string_view rest_;
  char separator_;
  int line_ = 1;
};

}  // namespace

void ReadCsvRecords(std::string_view text, char separator, const RecordVisit& visit) {
  RecordReader reader(text, separator);
  while (std::optional<TableRecord> record = reader.Next()) {
    if (!visit(std::move(*record))) return;
  }
}

}  // namespace barkprint::inline input
