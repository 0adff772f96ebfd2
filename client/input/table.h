#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/details.h"
#include "core/base/logger.h"

namespace barkprint::inline input {

struct TableRow {
  int line = 0;
  Details cells;      // By header, trimmed and normalized, without the empty ones.
  std::string error;  // Why the row cannot be read.
};

struct Table {
  std::vector<TableRow> rows;
  std::set<std::string> columns;
  std::vector<std::string> warnings;
  bool from_1904 = false;  // A bare number of days counts from then.
};

struct TableFormat {
  std::vector<std::string> required;
  // Like the required ones, found in any case and named in lower case. Others keep their header.
  std::vector<std::string> optional;
  // Other usual headers, in lower case, each with its column. The first that is there fills a
  // column that no header names exactly.
  std::vector<std::pair<std::string, std::string>> aliases;
  std::vector<std::string> verbatim;  // Columns of URLs and headers, which are not normalized.

  std::string code_page;  // Of a file that is not Unicode.
  // A workbook's number 1.234 is given as 1.2340, which no one takes for thousands.
  bool has_amounts = false;
};

// Reads .xlsx workbooks, and CSV and TSV as spreadsheets save them: any Unicode encoding or
// Windows-1252, any usual separator and line ending, empty rows, and lines above the header, which
// is the first row with the required columns. Throws kInvalidInput with the cause if there is none,
// or if the table is beyond the limits.
Table ParseTable(std::string_view bytes, const TableFormat& format);

// Reads no more than it takes to know that the file is too large.
std::string ReadTableFile(const std::string& path);

// Parses a file, with its path in the messages. `tell` gets the warnings.
Table ReadTable(const std::string& path, const TableFormat& format, const Logger& tell);

}  // namespace barkprint::inline input
