#include <cstdint>
#include <cstdlib>

#include "client/billing/form.h"
#include "client/input/amount.h"
#include "client/input/table.h"
#include "client/input/xlsx_number.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/calendar/date_text.h"
#include "tests/support/workbook_of.h"

namespace barkprint {
namespace {

// Rows of valid UTF-8, on rising lines.
void CheckTable(std::string_view bytes) {
  int line = 0;
  for (const TableRow& row :
       ParseTable(bytes, {.required = {"path"}, .optional = {"title"}}).rows) {
    if (row.line <= line || (row.error.empty() && !row.cells.contains("path"))) std::abort();
    line = row.line;
    for (const auto& [name, value] : row.cells) {
      if (!IsUtf8(name) || !IsUtf8(value)) std::abort();
    }
  }
}

template <typename Parse>
void Attempt(const Parse& parse) {
  try {
    parse();
  } catch (const Error&) {
  }
}

}  // namespace
}  // namespace barkprint

// Each reader of what people save in a spreadsheet gives a result or an Error.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace barkprint;  // NOLINT(google-build-using-namespace)
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  const std::string text = ToUtf8(bytes);
  Attempt([&] { CheckTable(bytes); });
  // No change to an archive would pass its checksums, so the XML is packed here.
  if (bytes.starts_with('<')) Attempt([&] { CheckTable(WorkbookOf(bytes, bytes, bytes)); });
  if (size > 200) return 0;
  Attempt([&] { ParseForm(text); });
  Attempt([&] { ParseDay(text, OrderOf({text})); });
  Attempt([&] { ParseTypedTime(text, 0); });
  Attempt([&] { ParseTimeOfDay(text); });
  Attempt([&] { ParseAmount(text); });
  CellNumberText(text, {.has_date = size % 2 == 0, .has_time = size % 3 == 0}, size % 5 == 0);
  return 0;
}
