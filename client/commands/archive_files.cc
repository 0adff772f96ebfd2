#include "client/commands/archive_files.h"

#include <absl/strings/ascii.h>
#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "client/output/printer.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline commands {

std::function<Arguments(ArchiveOptions&)> FileArgument(const std::string& help) {
  return [help](ArchiveOptions& options) {
    return Arguments{{.names = "FILE", .target = &options.path, .help = help, .required = true}};
  };
}

std::unique_ptr<std::istream> OpenArchive(const std::string& path) {
  if (path == "-") return std::make_unique<std::istream>(std::cin.rdbuf());
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) throw InvalidInput(path + " is a folder");
  auto input = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*input) {
    throw Error(ErrorCode::kNotFound,
                "cannot read " + path + ": " + std::generic_category().message(errno));
  }
  return input;
}

void PrintCounts(const Output& output, const std::string& path,
                 const std::vector<std::pair<std::string, int64_t>>& counts) {
  Row row = {{"file", path}};
  TableLayout table = {{"FILE", "file"}};
  for (const auto& [name, count] : counts) {
    row.Add(name, count);
    table.push_back({absl::AsciiStrToUpper(name), name});
  }
  PrintRow(output, row, table);
}

}  // namespace barkprint::inline commands
