#pragma once

#include <istream>
#include <memory>

#include "client/options.h"

// As those in commands.h.

namespace barkprint {

struct ArchiveOptions {
  std::string path;
  std::string data;  // The directory to restore into.
};

bool RunBackupCreate(const CommonOptions& common, const ArchiveOptions& options);
bool RunBackupVerify(const CommonOptions& common, const ArchiveOptions& options);
bool RunBackupRestore(const CommonOptions& common, const ArchiveOptions& options);
bool RunExport(const CommonOptions& common, const ArchiveOptions& options);
bool RunImport(const CommonOptions& common, const ArchiveOptions& options);

// "-" is standard input. Throws kNotFound with the cause.
std::unique_ptr<std::istream> OpenArchive(const std::string& path);

// Prints what a command did to `path`, as one row of named counts.
void PrintCounts(Format format, const std::string& path,
                 const std::vector<std::pair<std::string, int64_t>>& counts);

}  // namespace barkprint
