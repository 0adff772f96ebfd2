#include <gmock/gmock.h>

#include "client/input/table.h"
#include "client/input/table_record.h"
#include "client/input/xlsx_number.h"
#include "core/base/error.h"
#include "tests/support/workbook_of.h"

namespace barkprint {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr const char* kHeader = R"(<x:sheet><x:row><x:c t="str"><x:v>path</x:v></x:c></x:row>)";

std::vector<TableRow> RowsOf(const std::string& rows, const std::string& strings = "<a/>") {
  return ParseTable(WorkbookOf(kHeader + rows + "</x:sheet>", strings), {.required = {"path"}})
      .rows;
}

TEST(Xlsx, NumbersReadAsTheirFormatsMean) {
  const auto text = [](const char* stored, const char* code, bool from_1904 = false) {
    return CellNumberText(stored, NumberStyle::OfCode(code), from_1904);
  };
  EXPECT_EQ(text("46083", "[$-407]dd\\.mm\\.yyyy;@"), "2026-03-02");
  EXPECT_EQ(text("44621", "d-mmm", true), "2026-03-02");
  EXPECT_EQ(text("46083.375", "m/d/yy h:mm"), "2026-03-02 09:00:00");
  EXPECT_EQ(text("46083.375", "h:mm AM/PM"), "09:00:00");
  EXPECT_EQ(text("0.99999999999", "hh:mm"), "24:00:00");
  EXPECT_EQ(text("1.0833333333333333", "[h]:mm"), "26:00:00");
  EXPECT_EQ(text("1.1000000000000001", "#,##0.00 \"days\";[Red]0"), "1.10");
  EXPECT_EQ(text("6", "0.00"), "6.00");
  EXPECT_EQ(text("7", "[$USD] 0"), "7");
  EXPECT_EQ(text("7", "000"), "007");
  EXPECT_EQ(text("4006381333931", "General"), "4006381333931");
}

TEST(Xlsx, JoinsRunsAndKeepsLines) {
  const std::vector<TableRow> rows = RowsOf(
      R"(<row r="7"><c r="A7" t="s"><v>0</v></c></row><row><c><f>1+1</f></c><c><v>1</v></c></row>)",
      "<a><si><r><t>a_x005F_x0041_</t></r><r><t>&amp;b</t></r><rPh><t>c</t></rPh></si></a>");
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(rows[0].line, 7);
  EXPECT_EQ(rows[0].cells.at("path"), "a_x0041_&b");
  EXPECT_THAT(rows[1].error, HasSubstr("formula"));
}

TEST(Xlsx, RefusesWhatGrowsAsItIsRead) {
  const auto strings = [](size_t size) { return "<si><t>" + std::string(size, 'a') + "</t></si>"; };
  std::string rows;
  for (int i = 0; i < 4000; ++i) rows += R"(<row><c t="s"><v>0</v></c></row>)";
  EXPECT_THAT([&] { RowsOf(rows, strings(kMostCellBytes)); },
              ThrowsMessage<Error>(HasSubstr("too large")));
  EXPECT_THAT([&] { RowsOf("", strings(kMostCellBytes + 1)); },
              ThrowsMessage<Error>(HasSubstr("a cell")));
  EXPECT_THAT([] { RowsOf("", R"(<!DOCTYPE a [<!ENTITY b "c">]><a/>)"); },
              ThrowsMessage<Error>(HasSubstr("document type")));
}

}  // namespace
}  // namespace barkprint
