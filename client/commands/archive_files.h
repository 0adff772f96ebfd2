#pragma once

#include <istream>
#include <memory>

#include "client/cli/command_spec.h"

// What the commands for backups and exports share.

namespace barkprint::inline commands {

struct ArchiveOptions {
  std::string path;
  std::string data;  // The directory to restore into.
  std::string shards = "0-63";
};

inline constexpr const char* kWrittenArchiveHelp = "The file to write, or - for standard output";

// The arguments of a command that takes only the file.
std::function<Arguments(ArchiveOptions&)> FileArgument(const std::string& help);

// "-" is standard input. Throws kNotFound with the cause.
std::unique_ptr<std::istream> OpenArchive(const std::string& path);

// Prints what a command did to `path`, as one row of named counts.
void PrintCounts(const Output& output, const std::string& path,
                 const std::vector<std::pair<std::string, int64_t>>& counts);

}  // namespace barkprint::inline commands
