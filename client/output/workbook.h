#pragma once

#include <memory>

#include "client/output/printer.h"

namespace barkprint::inline output {

// Writes one table as an .xlsx file, in bounded memory. Text is never taken for a formula or a
// number. Rows that a sheet cannot hold go on in the next one. Methods throw Error.
class Workbook {
 public:
  struct Column {
    std::string name;
    Value::Kind kind;
  };

  Workbook();
  ~Workbook();

  void Start(const std::vector<Column>& columns);
  void Add(const std::vector<std::string>& row);  // As Value::SheetText gives them.
  void Finish(const TextSink& sink);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace barkprint::inline output
