#include <cstdint>
#include <cstdlib>

#include "client/input/csv_table.h"
#include "core/base/error.h"
#include "core/base/text.h"

// Any bytes give rows of valid UTF-8 on rising lines, or an Error.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    const barkprint::Table table = barkprint::ParseTable(
        {reinterpret_cast<const char*>(data), size}, {.required = {"path"}, .optional = {"title"}});
    int line = 0;
    for (const barkprint::TableRow& row : table.rows) {
      if (row.line <= line || (row.error.empty() && !row.cells.contains("path"))) std::abort();
      line = row.line;
      for (const auto& [name, value] : row.cells) {
        if (!barkprint::IsUtf8(name) || !barkprint::IsUtf8(value)) std::abort();
      }
    }
  } catch (const barkprint::Error&) {
  }
  return 0;
}
