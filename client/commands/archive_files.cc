#include "client/commands/archive_files.h"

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

void PrintCounts(Format format, const std::string& path,
                 const std::vector<std::pair<std::string, int64_t>>& counts) {
  Printer::Layout layout{.table = {{"FILE"}}, .csv = {{"file"}}};
  Json object = {{"file", ToUtf8(path)}};
  Row row = {path};
  for (const auto& [name, count] : counts) {
    std::string heading = name;
    std::ranges::transform(heading, heading.begin(), [](char c) { return std::toupper(c); });
    layout.table.push_back({heading, true});
    layout.csv.push_back({name, true});
    object[name] = count;
    row.push_back(std::to_string(count));
  }
  Printer printer(format, layout);
  printer.PrintJson(object);
  printer.PrintCsv(row);
  printer.PrintTable(row);
}

}  // namespace barkprint::inline commands
