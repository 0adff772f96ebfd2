#include "client/input/table.h"

#include <random>

#include "core/base/text.h"
#include "tests/support/expect_error.h"

namespace barkprint {
namespace {

Table Parse(std::string_view bytes) {
  return ParseTable(bytes, {.required = {"path"}, .optional = {"title"}});
}

TEST(CsvTable, ReadsWhatSpreadsheetsSave) {
  const Details expected = {{"path", "a.mp3"}, {"title", "Café, \"live\""}, {"Cat No", "007"}};
  for (const char* file : {
           "path,title,Cat No\na.mp3,\"Café, \"\"live\"\"\",007\n",
           "\xEF\xBB\xBFsep=;\r\nPATH;Title;Cat No\r\n;;\r\na.mp3;\"Café, "
           "\"\"live\"\"\";=\"007\"\r\n",
           "Our catalog, 2026\r\r path \ttitle\tCat No\t\ra.mp3\u00A0\tCafé, \"live\"\t007\t",
           "\"path\", \"title\", Cat No\n \"a.mp3\" , \"Caf\xE9, \"\"live\"\"\", 007",
       }) {
    const Table table = Parse(file);
    ASSERT_EQ(table.rows.size(), 1) << file;
    EXPECT_EQ(table.rows[0].cells, expected);
    EXPECT_EQ(table.warnings.empty(), IsUtf8(file));
  }
}

TEST(CsvTable, ABadRowHasItsLineAndTheRestGoOn) {
  const Table table =
      Parse("path,title\na,\"two\nlines\"\n,x\nb,\"open\nc,x,y\nd,\"Heroes\" (live)\n");
  std::vector<std::pair<int, bool>> outcomes;
  for (const TableRow& row : table.rows) outcomes.emplace_back(row.line, row.error.empty());
  EXPECT_EQ(outcomes, (std::vector<std::pair<int, bool>>{
                          {2, true}, {4, false}, {5, false}, {6, false}, {7, true}}));
  EXPECT_EQ(table.rows[4].cells.at("title"), "\"Heroes\" (live)");
}

TEST(CsvTable, NamesWhatItCannotRead) {
  EXPECT_THAT([] { Parse("PK\x03\x04..."); }, FailsWith(ErrorCode::kInvalidInput, "damaged"));
  EXPECT_THAT([] { Parse("file,title\na,b"); }, FailsWith(ErrorCode::kInvalidInput, "\"path\""));
  EXPECT_THAT([] { Parse("path,Path\na,b"); }, FailsWith(ErrorCode::kInvalidInput, "two columns"));
}

TEST(CsvTable, AnyQuotedTextComesBack) {
  static constexpr std::string_view kLetters = "a,;\t\"\n |";
  for (uint32_t seed = 0; seed < 1000; ++seed) {
    std::mt19937 random(seed);
    std::string title = "<";
    std::string quoted = "<";
    for (size_t count = random() % 9; count > 0; --count) {
      title += kLetters[random() % kLetters.size()];
      quoted.append(title.back() == '"' ? 2 : 1, title.back());
    }
    const Table table = Parse("path,title\na,\"" + quoted + ">\"\nb,c");
    ASSERT_EQ(table.rows.size(), 2);
    ASSERT_EQ(table.rows[0].cells.at("title"), title + ">");
  }
}

}  // namespace
}  // namespace barkprint
