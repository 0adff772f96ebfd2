#include "core/store/database.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <rocksdb/cache.h>
#include <rocksdb/db.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/table.h>
#include <rocksdb/utilities/checkpoint.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include "core/base/error.h"
#include "core/base/mutex.h"
#include "core/store/keys.h"
#include "core/store/rocks_logger.h"
#include "core/store/upgrade.h"
#include "core/store/write_count_file.h"

namespace barkprint::inline store {
namespace {

constexpr const char* kVersionKey = "mformat";
// While its old indexes are going, the release before must refuse a directory too.
constexpr const char* kUpgradingVersion = "1 to 2";
constexpr const char* kWriteCountKey = "mwrites";
constexpr size_t kMebibyte = 1 << 20;

void Check(const rocksdb::Status& status, std::string_view doing) {
  if (status.ok()) return;
  ErrorCode code = status.IsCorruption() ? ErrorCode::kDataLoss : ErrorCode::kUnavailable;
  if (status.IsNoSpace()) code = ErrorCode::kLimitExceeded;
  throw Error(code, fmt::format("cannot {} the data directory: {}", doing, status.ToString()));
}

[[noreturn]] void ThrowDamaged(const std::filesystem::path& directory, std::string_view cause) {
  throw Error(ErrorCode::kDataLoss,
              fmt::format("the data directory {} is damaged ({})", directory.string(), cause));
}

rocksdb::Options MakeOptions(double share) {
  rocksdb::BlockBasedTableOptions table;
  table.format_version = 5;  // The newest that RocksDB 7.8, of Debian 12, reads.
  table.block_cache =
      rocksdb::NewLRUCache(static_cast<size_t>(64 * kMebibyte * std::max(share, 0.25)));
  table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  rocksdb::Options options;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  options.create_if_missing = true;
  options.create_missing_column_families = true;
  options.avoid_flush_during_shutdown = true;     // ~Database decides.
  options.compression = rocksdb::kNoCompression;  // Fingerprints hardly compress.
  options.level_compaction_dynamic_level_bytes = true;
  options.write_buffer_size = 32 * kMebibyte;
  options.max_total_wal_size = 128 * kMebibyte;
  options.allow_fallocate = false;  // Or a small catalog would take 35 MB more.
  options.info_log = MakeRocksLogger();
  options.stats_dump_period_sec = 0;
  options.stats_persist_period_sec = 0;
  return options;
}

// Without CURRENT, RocksDB would begin anew and delete the files that hold the data.
void CheckUnused(const std::filesystem::path& path) {
  std::error_code no_folder;
  for (const auto& entry : std::filesystem::directory_iterator(path, no_folder)) {
    if (entry.path().extension() == ".sst" || entry.path().extension() == ".log")
      ThrowDamaged(path.parent_path(), "rocksdb/CURRENT is missing");
  }
}

void CheckVersion(rocksdb::DB& db) {
  std::string version;
  const rocksdb::Status status = db.Get({}, kVersionKey, &version);
  if (status.IsNotFound()) {
    const std::unique_ptr<rocksdb::Iterator> any(db.NewIterator({}));
    any->SeekToFirst();
    if (!any->Valid()) return;  // Its maker died before the first write.
    throw Error(ErrorCode::kFailedPrecondition,
                "the data directory holds another program's database");
  }
  Check(status, "read");
  if (version == "1" || version == kUpgradingVersion || version == std::to_string(kStoreVersion))
    return;
  throw Error(ErrorCode::kFailedPrecondition,
              fmt::format("the data directory has format {}, and this Barkprint reads format {}: "
                          "upgrade Barkprint",
                          version, kStoreVersion));
}

int64_t CountWrites(rocksdb::DB& db) {
  std::string bytes;
  const rocksdb::Status status = db.Get({}, kWriteCountKey, &bytes);
  if (status.IsNotFound()) return 0;
  Check(status, "read");
  ByteReader reader(bytes);
  return TakeNumber(reader);
}

// RocksDB stops at a torn write, and calls it damage if just one family was flushed past it, as
// happens when a full disk gets a little room. Then it is told to go on. That cannot hide a lost
// write of the main family, which CheckUsed opens alone, but it could leave a hole in a salvage.
void Open(const std::filesystem::path& path, rocksdb::Options settings, bool salvage,
          const std::function<rocksdb::Status(const rocksdb::Options&)>& open) {
  rocksdb::Status status = open(settings);
  if (status.IsCorruption() && !salvage) {
    settings.wal_recovery_mode = rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
    status = open(settings);
  }
  if (status.IsCorruption()) ThrowDamaged(path.parent_path(), status.ToString());
  Check(status, "open");
}

// Opening for reading changes nothing on disk.
void CheckUsed(const std::filesystem::path& path, bool salvage) {
  rocksdb::DB* opened = nullptr;
  Open(path, {}, salvage, [&](const rocksdb::Options& settings) {
    return rocksdb::DB::OpenForReadOnly(settings, path, &opened);
  });
  const std::unique_ptr<rocksdb::DB> db(opened);
  CheckVersion(*db);
  const int64_t lost = WriteCountFile::Read(path) - CountWrites(*db);
  if (lost > 0 && !salvage)
    ThrowDamaged(path.parent_path(), fmt::format("acknowledged writes that are lost: {}", lost));
}

}  // namespace

// Taken before RocksDB's own lock, which a second process only meets after it has renamed files.
class DirectoryLock {
 public:
  explicit DirectoryLock(const std::filesystem::path& directory)
      : descriptor_(open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
    if (descriptor_ < 0 || flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
      return;
    close(descriptor_);
    throw Error(
        ErrorCode::kFailedPrecondition,
        fmt::format("the data directory {} is in use by another barkprintd", directory.string()));
  }
  DirectoryLock(const DirectoryLock&) = delete;
  DirectoryLock& operator=(const DirectoryLock&) = delete;
  ~DirectoryLock() { close(descriptor_); }

 private:
  int descriptor_;
};

struct Database::Rocks {
  explicit Rocks(const std::filesystem::path& directory) : lock(directory) {}

  rocksdb::ColumnFamilyHandle* Of(Family family) const {
    return families[static_cast<size_t>(family)].get();
  }

  // Call before anything that appends to the write-ahead log or closes it.
  rocksdb::Status PrepareToWrite() ABSL_EXCLUSIVE_LOCKS_REQUIRED(writing) {
    // RocksDB refuses all writes after one has failed, until it is told that the disk may be well.
    if (has_failed && db->Resume().ok()) has_failed = false;
    // It then replaces the broken log only if a memtable holds something, and else aborts at the
    // next write. So a key that is never stored is deleted, in memory only.
    rocksdb::WriteOptions unlogged;
    unlogged.disableWAL = true;
    return db->Delete(unlogged, "m");
  }

  DirectoryLock lock;
  Mutex writing;
  bool has_failed ABSL_GUARDED_BY(writing) = false;
  int64_t synced_writes ABSL_GUARDED_BY(writing) = 0;
  std::optional<WriteCountFile> count_file ABSL_GUARDED_BY(writing);
  std::unique_ptr<rocksdb::DB> db;
  std::vector<std::unique_ptr<rocksdb::ColumnFamilyHandle>> families;
};

std::optional<std::string> Batch::Find(std::string_view key) const {
  const auto found = std::ranges::find(changes_, key, &Change::key);
  return found == changes_.end() ? std::nullopt : found->value;
}

std::string Batch::Encoded() const {
  std::string bytes;
  for (const auto& [family, key, value] : changes_) {
    PutVarint(2 * static_cast<uint64_t>(family) + static_cast<uint64_t>(value.has_value()), bytes);
    PutSized(key, bytes);
    if (value) PutSized(*value, bytes);
  }
  return bytes;
}

Batch Batch::Decoded(std::string_view bytes) {
  Batch batch;
  for (ByteReader reader(bytes); !reader.empty();) {
    const uint64_t kind = reader.Varint();
    Change& change = batch.changes_.emplace_back(
        Change{kind < 2 ? Family::kMain : Family::kAir, std::string(reader.Sized())});
    if (kind % 2 == 1) change.value = reader.Sized();
  }
  return batch;
}

KeyRange KeyRange::WithPrefix(const std::string& prefix, Family family) {
  std::string end = prefix.substr(0, prefix.find_last_not_of('\xFF') + 1);
  ++end.back();
  return {prefix, end, family};
}

Database::Database(const std::filesystem::path& directory, const DatabaseOptions& options) {
  const std::filesystem::path path = directory / "rocksdb";
  std::error_code error;
  if (options.read_only && !std::filesystem::exists(path / "CURRENT", error))
    throw Error(ErrorCode::kNotFound, directory.string() + " is no data directory");
  // It holds the stations' passwords.
  const bool is_new = std::filesystem::create_directories(directory, error);
  if (!error) std::filesystem::create_directories(path, error);
  if (!error && !options.read_only)
    std::filesystem::permissions(is_new ? directory : path, std::filesystem::perms::owner_all,
                                 error);
  if (error) {
    throw Error(ErrorCode::kFailedPrecondition, fmt::format("cannot make the data directory {}: {}",
                                                            directory.string(), error.message()));
  }
  rocks_ = std::make_unique<Rocks>(directory);
  std::filesystem::exists(path / "CURRENT", error) ? CheckUsed(path, options.salvage)
                                                   : CheckUnused(path);

  rocksdb::Options settings = MakeOptions(options.share);
  if (options.env != nullptr) settings.env = options.env;
  const std::vector<rocksdb::ColumnFamilyDescriptor> names = {
      {rocksdb::kDefaultColumnFamilyName, settings}, {"air", settings}};
  rocksdb::DB* db = nullptr;
  std::vector<rocksdb::ColumnFamilyHandle*> families;
  Open(path, settings, options.salvage, [&](const rocksdb::Options& tried) {
    return options.read_only ? rocksdb::DB::OpenForReadOnly(tried, path, names, &families, &db)
                             : rocksdb::DB::Open(tried, path, names, &families, &db);
  });
  rocks_->db.reset(db);
  for (rocksdb::ColumnFamilyHandle* family : families) rocks_->families.emplace_back(family);
  if (options.read_only) return;
  rocks_->synced_writes = CountWrites(*db);
  rocks_->count_file.emplace(path);
  const auto set_version = [this](const std::string& version) {
    Batch batch;
    batch.Put(kVersionKey, version);
    Write(batch);
  };
  const std::optional<std::string> version = Get(kVersionKey);
  if (version == std::to_string(kStoreVersion)) return;
  if (version) {
    set_version(kUpgradingVersion);
    UpgradeFromFormat1(*this);
  }
  set_version(std::to_string(kStoreVersion));
}

// Moves all into tables, which are synced. If that fails, the write-ahead log still has it.
Database::~Database() {
  if (rocks_->has_failed) return;
  for (const auto& family : rocks_->families)
    rocks_->db->Flush({}, family.get()).PermitUncheckedError();
}

Database::Snapshot Database::TakeSnapshot() const {
  return {rocks_->db->GetSnapshot(), [db = rocks_->db.get()](const rocksdb::Snapshot* snapshot) {
            db->ReleaseSnapshot(snapshot);
          }};
}

std::optional<std::string> Database::Get(std::string_view key, Family family) const {
  std::string value;
  const rocksdb::Status status = rocks_->db->Get({}, rocks_->Of(family), key, &value);
  if (status.IsNotFound()) return std::nullopt;
  Check(status, "read");
  return value;
}

void Database::Scan(const KeyRange& range, const Visitor& visit, const Snapshot& snapshot) const {
  Walk(range, /*backward=*/false, visit, snapshot);
}

void Database::ScanBackward(const KeyRange& range, const Visitor& visit) const {
  Walk(range, /*backward=*/true, visit, {});
}

void Database::Walk(const KeyRange& range, bool backward, const Visitor& visit,
                    const Snapshot& snapshot) const {
  if (range.first >= range.end) return;
  const rocksdb::Slice first(range.first);
  const rocksdb::Slice end(range.end);
  rocksdb::ReadOptions options;
  options.snapshot = snapshot.get();
  options.iterate_lower_bound = &first;
  options.iterate_upper_bound = &end;
  const std::unique_ptr<rocksdb::Iterator> at(
      rocks_->db->NewIterator(options, rocks_->Of(range.family)));
  backward ? at->SeekToLast() : at->Seek(first);
  while (at->Valid() && visit(at->key().ToStringView(), at->value().ToStringView())) {
    backward ? at->Prev() : at->Next();
  }
  Check(at->status(), "read");
}

void Database::Write(const Batch& batch, Durability durability) {
  if (batch.empty()) return;
  rocksdb::WriteBatch changes;
  for (const auto& [family, key, value] : batch.changes_) {
    Check(value ? changes.Put(rocks_->Of(family), key, *value)
                : changes.Delete(rocks_->Of(family), key),
          "write to");
  }
  rocksdb::WriteOptions options;
  options.sync = durability == Durability::kSynced;
  const Lock lock(rocks_->writing);
  if (options.sync)
    Check(changes.Put(kWriteCountKey, SortableNumber(rocks_->synced_writes + 1)), "write to");
  rocksdb::Status status = rocks_->PrepareToWrite();
  if (status.ok()) status = rocks_->db->Write(options, &changes);
  if (!status.ok()) rocks_->has_failed = true;
  Check(status, "write to");
  if (options.sync && rocks_->count_file) rocks_->count_file->Set(++rocks_->synced_writes);
}

Batch Database::UndoOf(const Batch& batch) const {
  Batch undo;
  for (const auto& [family, key, value] : batch.changes_)
    undo.changes_.push_back({family, key, Get(key, family)});
  return undo;
}

bool Database::IsItsOwnKey(std::string_view key) {
  return key == kVersionKey || key == kWriteCountKey;
}

void Database::Erase(const KeyRange& range) {
  if (range.first >= range.end) return;
  const Lock lock(rocks_->writing);
  rocksdb::Status status = rocks_->PrepareToWrite();
  if (status.ok())
    status = rocks_->db->DeleteRange({}, rocks_->Of(range.family), range.first, range.end);
  if (!status.ok()) rocks_->has_failed = true;
  Check(status, "write to");
}

void Database::Compact(const KeyRange& range) {
  const rocksdb::Slice first(range.first);
  const rocksdb::Slice end(range.end);
  rocksdb::CompactRangeOptions options;
  options.exclusive_manual_compaction = false;
  Check(rocks_->db->CompactRange(options, rocks_->Of(range.family), &first, &end), "compact");
}

void Database::Checkpoint(const std::filesystem::path& directory) {
  std::error_code error;
  std::filesystem::create_directories(directory, error);
  const Lock lock(rocks_->writing);
  Check(rocks_->PrepareToWrite(), "copy");
  rocksdb::Checkpoint* made = nullptr;
  Check(rocksdb::Checkpoint::Create(rocks_->db.get(), &made), "copy");
  Check(std::unique_ptr<rocksdb::Checkpoint>(made)->CreateCheckpoint(directory / "rocksdb"),
        "copy");
}

void Database::Verify() const {
  rocksdb::ReadOptions options;
  options.fill_cache = false;
  Check(rocks_->db->VerifyChecksum(options), "verify");
}

}  // namespace barkprint::inline store
