#pragma once

#include "client/input/table_record.h"
#include "client/input/xlsx_number.h"
#include "client/input/zipped_xml.h"

namespace barkprint::inline input {

// Reads the cells of an .xlsx workbook as text. Methods throw kInvalidInput with the cause.
class XlsxReader {
 public:
  struct Sheet {
    std::string name;
    std::string path;
  };

  // `bytes` must outlive it. `has_amounts` is as in TableFormat.
  XlsxReader(std::string_view bytes, bool has_amounts);

  // Without the hidden ones.
  const std::vector<Sheet>& sheets() const { return sheets_; }

  bool from_1904() const { return from_1904_; }

  // A cell that is merged over several rows holds for each of them.
  void Read(const Sheet& sheet, const RecordVisit& visit);

 private:
  struct Cell;

  void ReadStrings(const std::string& path);
  void ReadStyles(const std::string& path);
  void Add(const Cell& cell, TableRecord& record);
  std::string TextOf(const Cell& cell) const;

  std::string_view bytes_;
  ZippedXml archive_;
  bool has_amounts_;
  bool from_1904_ = false;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<NumberStyle> styles_;
  size_t bytes_given_ = 0;
};

}  // namespace barkprint::inline input
