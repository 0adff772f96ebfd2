#include "client/cli/result_file.h"

#include "client/cli/wrong_usage.h"
#include "client/cli/output_file.h"
#include "client/output/workbook.h"
#include "core/base/text.h"

namespace barkprint::inline cli {
namespace {

Format FormatOfPath(const std::filesystem::path& path) {
  const std::string extension = FoldCase(path.extension().string());
  if (extension == ".xlsx") return Format::kXlsx;
  if (extension == ".json" || extension == ".jsonl") return Format::kJson;
  return extension == ".csv" ? Format::kCsv : Format::kTable;
}

}  // namespace

bool WriteResults(Format format, const TextSink& sink, const ResultPrinting& print) {
  Output output(format, sink);
  if (format == Format::kCsv) sink("\xEF\xBB\xBF");
  if (format != Format::kXlsx) return print(output);
  Workbook workbook;
  output.workbook = &workbook;
  const bool complete = print(output);
  workbook.Finish(sink);
  return complete;
}

bool SaveResults(Format format, const std::string& path, const ResultPrinting& print) {
  if (path.empty() && format == Format::kXlsx) throw WrongUsage("--format xlsx needs --output");
  if (path.empty()) return print(format);
  OutputFile file(path);
  const bool complete = WriteResults(format == Format::kTable ? FormatOfPath(path) : format,
                                     std::bind_front(&OutputFile::Write, &file), print);
  file.Commit();
  return complete;
}

}  // namespace barkprint::inline cli
