#include "client/cli/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/cli/wrong_usage.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline cli {
namespace {

bool IsStandardOutput(const std::string& path) {
  struct stat named {};
  struct stat output {};
  return path == "-" || (stat(path.c_str(), &named) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
                         !S_ISCHR(named.st_mode) && named.st_dev == output.st_dev &&
                         named.st_ino == output.st_ino);
}

Format FormatOfPath(const std::filesystem::path& path) {
  const std::string extension = FoldCase(path.extension().string());
  if (extension == ".xlsx") return Format::kXlsx;
  if (extension == ".json" || extension == ".jsonl") return Format::kJson;
  return extension == ".csv" ? Format::kCsv : Format::kTable;
}

}  // namespace

DraftFile OpenOutput(const std::string& path, DraftFile::Readers readers) {
  if (!IsStandardOutput(path)) return DraftFile(path, readers);
  if (isatty(STDOUT_FILENO) == 1)
    throw Error(ErrorCode::kFailedPrecondition, "standard output is a terminal: redirect it");
  const int taken = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  return {taken, "standard output"};
}

void CheckNotInput(const std::string& output, const std::string& input) {
  if (std::error_code error; std::filesystem::equivalent(input, output, error))
    throw WrongUsage("--output names the input file, which would be lost");
}

bool SaveResults(const Output& usual, const std::string& path, const ResultPrinting& print) {
  if (path.empty() && usual.format == Format::kXlsx)
    throw WrongUsage("--format xlsx needs --output");
  // Each write to standard output is flushed, so a long result is gathered first.
  if (path.empty()) return WriteInChunks(usual, print);
  DraftFile file = OpenOutput(path);
  const bool complete = WriteResults(usual.is_table() ? FormatOfPath(path) : usual.format,
                                     std::bind_front(&DraftFile::Write, &file), print);
  file.Commit();
  return complete;
}

}  // namespace barkprint::inline cli
