#include <gtest/gtest.h>

#include "client/output/csv_cell.h"
#include "client/output/printer.h"

namespace barkprint {
namespace {

std::string Printed(Format format, const Row& row) {
  std::string text;
  PrintRow({format, [&](std::string_view more) { text += more; }}, row,
           {{"NAME", "title|name"}, {"FOR", "seconds"}});
  return text;
}

TEST(Printer, OneRowServesEveryFormat) {
  Row row = {{"name", "=1\x1b"}, {"seconds", Value::Seconds(61.256)}, {InJson("ok"), true}};
  row.Nest("track", {{"title", "x"}}, /*known=*/false).Add(OnClash("own_", InSheets("name")), "y");
  EXPECT_EQ(Printed(Format::kJson, row),
            R"({"name":"=1\u001b","seconds":61.26,"ok":true,"track":null})"
            "\n");
  EXPECT_TRUE(Printed(Format::kCsv, row).starts_with("name,seconds,title,own_name\n'=1"));
  EXPECT_TRUE(Printed(Format::kCsv, row).ends_with(",61.26,,y\n"));
  EXPECT_EQ(Printed(Format::kTable, row), "NAME     FOR\n=1\\x1b  1:01\n");
}

TEST(ExactCsvCell, ChangesOnlyWhatCouldRun) {
  for (const std::string name : {"+44", "-M-", "@FM"})
    EXPECT_EQ(ExactCsvCell(name, ';'), '"' + name + '"');
  for (const std::string formula : {"=A1", "+SUM(A1)", "-cmd|x!A1", "@SUM(1)"})
    EXPECT_EQ(ExactCsvCell(formula, ';'), "'" + formula);
}

}  // namespace

}  // namespace barkprint
