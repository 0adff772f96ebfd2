#pragma once

#include <string>

#include "client/output/printer.h"
#include "core/base/draft_file.h"

namespace barkprint::inline cli {

// Takes standard output if `path` is "-" or names it. The command's results then go to standard
// error.
DraftFile OpenOutput(const std::string& path,
                     DraftFile::Readers readers = DraftFile::Readers::kUsual);

inline std::unique_ptr<DraftFile> OpenOutputIfNamed(const std::string& path) {
  return std::unique_ptr<DraftFile>(path.empty() ? nullptr : new DraftFile(OpenOutput(path)));
}

// Throws WrongUsage if writing `output` would replace `input`.
void CheckNotInput(const std::string& output, const std::string& input);

// To the file at `path`, or to `usual` if that is empty. In place of a table, the file gets the
// format that its extension names. Throws WrongUsage for a workbook without a path.
bool SaveResults(const Output& usual, const std::string& path, const ResultPrinting& print);

}  // namespace barkprint::inline cli
