#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rocksdb {
class Env;
class Snapshot;
}

namespace barkprint::inline store {

// Raised whenever a stored key or value changes its meaning. docs/formats.md gives the layout.
inline constexpr int kStoreVersion = 2;

// Kept fingerprints of stations come and go daily, so they are compacted apart from the rest.
enum class Family { kMain, kAir };

// Changes that are written together or not at all.
class Batch {
 public:
  void Put(std::string key, std::string value, Family family = Family::kMain) {
    changes_.push_back({family, std::move(key), std::move(value)});
  }
  void Delete(std::string key, Family family = Family::kMain) {
    changes_.push_back({family, std::move(key), std::nullopt});
  }
  bool empty() const { return changes_.empty(); }
  // The value that it puts first.
  std::optional<std::string> Find(std::string_view key) const;

  // Successive results may be joined.
  std::string Encoded() const;
  // Throws kInvalidInput for what Encoded did not make.
  static Batch Decoded(std::string_view bytes);

 private:
  friend class Database;
  struct Change {
    Family family;
    std::string key;
    std::optional<std::string> value;
  };
  std::vector<Change> changes_;
};

// The keys from `first` up to, but not including, `end`.
struct KeyRange {
  std::string first;
  std::string end;
  Family family = Family::kMain;

  static KeyRange WithPrefix(const std::string& prefix, Family family = Family::kMain);
};

struct DatabaseOptions {
  bool read_only = false;       // The database must exist then.
  bool salvage = false;         // Do without the writes that follow a damaged one.
  double share = 1;             // Of the catalog that it holds, and so of the usual cache.
  rocksdb::Env* env = nullptr;  // In place of the real file system.
};

// The RocksDB in a data directory. Any thread may call any method. Methods throw Error.
class Database {
 public:
  // Gets each key and value in turn, and returns whether to go on.
  using Visitor = std::function<bool(std::string_view key, std::string_view value)>;

  enum class Durability {
    kSynced,    // Survives a power cut.
    kBuffered,  // Survives the death of the process.
  };

  // Makes the directory if needed, for its owner alone. One of an older format is upgraded, unless
  // it is only read. One of a newer format is refused, untouched, and so is one whose recent writes
  // or list of files are damaged, with kDataLoss.
  explicit Database(const std::filesystem::path& directory, const DatabaseOptions& options = {});
  ~Database();

  // The database as it is now, for Scan. The database must outlive it.
  using Snapshot = std::shared_ptr<const rocksdb::Snapshot>;
  Snapshot TakeSnapshot() const;

  std::optional<std::string> Get(std::string_view key, Family family = Family::kMain) const;
  void Scan(const KeyRange& range, const Visitor& visit, const Snapshot& snapshot = {}) const;
  void ScanBackward(const KeyRange& range, const Visitor& visit) const;
  void Write(const Batch& batch, Durability durability = Durability::kSynced);

  // What would take the batch back, if it were written next.
  Batch UndoOf(const Batch& batch) const;
  // Its format and its count of writes.
  static bool IsItsOwnKey(std::string_view key);
  // Deletes a range at once, without a sync.
  void Erase(const KeyRange& range);
  // Gives the disk back that deleted keys of the range take. It may run for minutes.
  void Compact(const KeyRange& range);

  // Makes `directory` a data directory with what this one holds now, from hard links.
  void Checkpoint(const std::filesystem::path& directory);
  // Reads every block, and throws kDataLoss if one is damaged.
  void Verify() const;

 private:
  struct Rocks;

  void Walk(const KeyRange& range, bool backward, const Visitor& visit,
            const Snapshot& snapshot) const;

  std::unique_ptr<Rocks> rocks_;
};

}  // namespace barkprint::inline store
