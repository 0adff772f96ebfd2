#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "barkprint/v1/barkprint.pb.h"
#include "client/admin_commands.h"
#include "client/command_spec.h"
#include "client/connection.h"
#include "client/printer.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

auto FileArgument(const std::string& help) {
  return [help](ArchiveOptions& options) {
    return Arguments{{.names = "FILE", .target = &options.path, .help = help, .required = true}};
  };
}

bool RunHealth(const CommonOptions& common) {
  const Connection connection(common.server);
  if (!connection.IsReady())
    throw Error(ErrorCode::kUnavailable,
                "the server at " + common.server.address + " is not ready");
  Printer printer(common.format,
                  {.table = {{"SERVER"}, {"STATE"}}, .csv = {{"server"}, {"state"}}});
  printer.PrintJson({{"server", ToUtf8(common.server.address)}, {"state", "ready"}});
  printer.PrintTable({common.server.address, "ready"});
  printer.PrintCsv({common.server.address, "ready"});
  return true;
}

}  // namespace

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

std::vector<CommandSpec> AdminCommands() {
  constexpr const char* kWrittenFile = "The file to write, or - for standard output";
  constexpr const char* kReadBackup = "The backup, or - for standard input";
  const auto restore_arguments = [](ArchiveOptions& options) {
    return FileArgument(kReadBackup)(options) +
           Arguments{{.names = "--data",
                      .target = &options.data,
                      .help = "The data directory to make. It must be missing or empty",
                      .type_name = "DIR",
                      .required = true}};
  };
  return {
      {.name = "backup",
       .help = "Copy all that a server has stored, check the copy, or restore it",
       .example = "backup create monday.bpbackup",
       .subcommands = {DefineCommand({"create", "Write a checked backup of a running server",
                                      "backup create monday.bpbackup"},
                                     RunBackupCreate, FileArgument(kWrittenFile)),
                       DefineCommand({"verify", "Check that a backup is whole. Needs no server",
                                      "backup verify monday.bpbackup"},
                                     RunBackupVerify, FileArgument(kReadBackup)),
                       DefineCommand(
                           {"restore", "Make a data directory of a backup. Needs no server",
                            "backup restore monday.bpbackup --data ~/barkprint-data"},
                           RunBackupRestore, restore_arguments)}},
      DefineCommand({"export", "Write the catalog's fingerprints and details to one file",
                     "export catalog.bpcatalog"},
                    RunExport, FileArgument(kWrittenFile)),
      DefineCommand({"import", "Add the tracks of an exported catalog", "import catalog.bpcatalog"},
                    RunImport, FileArgument("What export wrote")),
      {.name = "health",
       .help = "Exit with 0 if the server is ready. Needs no token",
       .example = "health",
       .run = RunHealth}};
}

}  // namespace barkprint
