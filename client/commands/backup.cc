#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "barkprint/v1/admin.pb.h"
#include "client/cli/interrupt.h"
#include "client/cli/output_file.h"
#include "client/commands/archive_files.h"
#include "client/commands/command_list.h"
#include "client/output/archive.h"
#include "client/remote/connection.h"
#include "core/base/shard_set.h"

namespace barkprint::inline commands {
namespace {

namespace fs = std::filesystem;

// Checks a backup's parts as they come, from the server or from a file.
class BackupCheck {
 public:
  void Add(const v1::BackupResponse& part) {
    const fs::path path = part.path();
    const bool below = path.is_relative() && path.has_filename() &&
                       part.path().find('\0') == std::string::npos &&
                       std::ranges::count(path, fs::path("..")) == 0;
    if (!below || (!open_path_.empty() && open_path_ != part.path()))
      throw InvalidInput("the backup is damaged: it names a file wrongly");
    hash_.Add(part.data());
    bytes_ += std::ssize(part.data());
    open_path_ = part.path();
    if (part.sha256().empty()) return;
    if (part.sha256() != hash_.Hex())
      throw InvalidInput("the backup is damaged: the checksum of " + part.path() + " is wrong");
    has_database_ = has_database_ || part.path() == "rocksdb/CURRENT";
    hash_ = Sha256();
    open_path_.clear();
    ++files_;
  }

  void Finish() const {
    if (!open_path_.empty() || !has_database_) throw InvalidInput("the backup is not whole");
  }

  void Print(const Output& output, const std::string& path) const {
    PrintCounts(output, path, {{"files", files_}, {"bytes", bytes_}});
  }

 private:
  std::string open_path_;
  Sha256 hash_;
  bool has_database_ = false;
  int64_t files_ = 0;
  int64_t bytes_ = 0;
};

template <typename Take>
BackupCheck ReadBackup(const std::string& path, const Take& take) {
  const auto input = OpenArchive(path);
  ArchiveReader reader(*input, path, ArchiveKind::kBackup);
  BackupCheck check;
  for (v1::BackupResponse part; reader.Next(part);) {
    ThrowIfCancelled(StopRequested);
    check.Add(part);
    take(part);
  }
  check.Finish();
  return check;
}

BackupCheck VerifyBackup(const std::string& path) {
  return ReadBackup(path, [](const v1::BackupResponse& /*part*/) {});
}

void RequireSync(const fs::path& folder) {
  if (!SyncFolder(folder))
    throw Error(ErrorCode::kFailedPrecondition, "cannot sync " + folder.string());
}

// What root restores into a service's folder must belong to that service.
void GiveToOwnerOf(const fs::path& folder, const fs::path& draft) {
  struct stat status {};
  if (geteuid() != 0 || stat(folder.c_str(), &status) != 0 || status.st_uid == 0) return;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(draft)) {
    if (lchown(entry.path().c_str(), status.st_uid, status.st_gid) != 0) {
      throw Error(ErrorCode::kFailedPrecondition,
                  "cannot give the restored files to the owner of " + folder.string());
    }
  }
}

bool IsEmptyFolder(const fs::path& folder) {
  // A volume of its own has this one.
  return std::ranges::all_of(fs::directory_iterator(folder), [](const fs::directory_entry& entry) {
    return entry.path().filename() == "lost+found";
  });
}

// The files of a shard are named shards/SHARD.PART.
bool IsWanted(const fs::path& path, ShardSet shards) {
  return path.parent_path() != "shards" || shards.Covers(ShardSet::Parse(path.stem().string()));
}

bool RunBackupCreate(const CommonOptions& common, const ArchiveOptions& options) {
  const Connection connection = common.Connect();
  DraftFile file = OpenOutput(options.path, DraftFile::Readers::kOwner);
  ArchiveWriter writer(file, ArchiveKind::kBackup);
  auto rpc = connection.Ask(v1::kBackup, v1::BackupRequest());
  BackupCheck check;
  for (v1::BackupResponse part; rpc.Receive(part) == Received::kResponse;) {
    check.Add(part);
    writer.Add(part);
  }
  check.Finish();
  writer.Commit();
  if (!file.is_stream()) VerifyBackup(options.path);
  check.Print(common.output, options.path);
  return true;
}

bool RunBackupVerify(const CommonOptions& common, const ArchiveOptions& options) {
  VerifyBackup(options.path).Print(common.output, options.path);
  return true;
}

bool RunBackupRestore(const CommonOptions& common, const ArchiveOptions& options) {
  const fs::path data = options.data;
  if (fs::exists(data) && !(fs::is_directory(data) && IsEmptyFolder(data)))
    throw Error(ErrorCode::kFailedPrecondition, options.data + " is not an empty folder");
  const ShardSet shards = ShardSet::Parse(options.shards);
  // A server finds no database in it until the last step.
  const fs::path draft = data / "restoring";
  try {
    std::optional<DraftFile> file;
    const BackupCheck check = ReadBackup(options.path, [&](const v1::BackupResponse& part) {
      if (!IsWanted(part.path(), shards)) return;
      if (!file) {
        if (fs::create_directories(data)) fs::permissions(data, fs::perms::owner_all);
        fs::create_directories((draft / part.path()).parent_path());
        file.emplace(draft / part.path(), DraftFile::Readers::kOwner);
      }
      file->Write(part.data());
      if (part.sha256().empty()) return;
      file->Commit();
      file.reset();
    });
    GiveToOwnerOf(data, draft);
    RequireSync(draft / "rocksdb");
    if (fs::exists(draft / "shards")) RequireSync(draft / "shards");
    for (const char* name : {"index", "shards"}) {
      if (fs::exists(draft / name)) fs::rename(draft / name, data / name);
    }
    fs::rename(draft / "rocksdb", data / "rocksdb");
    fs::remove_all(draft);
    RequireSync(data);
    check.Print(common.output, options.path);
    return true;
  } catch (const std::exception&) {
    std::error_code error;
    fs::remove_all(draft, error);
    throw;
  }
}

}  // namespace

CommandSpec BackupCommand() {
  constexpr const char* kReadBackup = "The backup, or - for standard input";
  const auto restore_arguments = [](ArchiveOptions& options) {
    return FileArgument(kReadBackup)(options) +
           Arguments{
               {.names = "--data",
                .target = &options.data,
                .help = "The data directory to make. It must be missing or empty",
                .type_name = "DIR",
                .required = true},
               {.names = "--shards",
                .target = &options.shards,
                .help =
                    "The node's range. The backup's separate files of other shards are left out",
                .type_name = "RANGE"}};
  };
  return {.name = "backup",
          .help = "Copy all that a server has stored, check the copy, or restore it",
          .example = "backup create monday.bpbackup",
          .subcommands = {
              DefineCommand({"create", "Write a checked backup of a running server",
                             "backup create monday.bpbackup"},
                            RunBackupCreate, FileArgument(kWrittenArchiveHelp)),
              DefineCommand({"verify", "Check that a backup is whole. Needs no server",
                             "backup verify monday.bpbackup"},
                            RunBackupVerify, FileArgument(kReadBackup)),
              DefineCommand({"restore", "Make a data directory of a backup. Needs no server",
                             "backup restore monday.bpbackup --data ~/barkprint-data"},
                            RunBackupRestore, restore_arguments)}};
}

}  // namespace barkprint::inline commands
