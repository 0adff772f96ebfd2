#pragma once

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

#include <atomic>
#include <filesystem>
#include <map>
#include <mutex>
#include <random>

namespace barkprint {

// The real file system, but it can fill up, and lose what was not synced.
class FaultyDisk final : public rocksdb::FileSystemWrapper {
 public:
  FaultyDisk() : FileSystemWrapper(rocksdb::FileSystem::Default()) {}

  const char* Name() const override { return "FaultyDisk"; }

  // Writes fail once this many more bytes have been written.
  void SetRoom(int64_t bytes) { room_ = bytes; }

  // Writes also fail where they would make a file larger than this.
  void SetLargestFile(int64_t bytes) { largest_file_ = bytes; }

  // Once the database is closed: each file keeps a random part of its unsynced end. Some keep their
  // size, with zeros for the rest.
  void LoseUnsynced(std::mt19937& random) {
    for (const auto& [path, synced] : synced_) {
      if (!std::filesystem::exists(path)) continue;
      const uint64_t unsynced = std::filesystem::file_size(path) - synced;
      std::filesystem::resize_file(path, synced + (random() % 2) * (random() % (unsynced + 1)));
      if (random() % 2 == 0) std::filesystem::resize_file(path, synced + unsynced);
    }
    synced_.clear();
  }

  rocksdb::IOStatus NewWritableFile(const std::string& path, const rocksdb::FileOptions& options,
                                    std::unique_ptr<rocksdb::FSWritableFile>* file,
                                    rocksdb::IODebugContext* debug) override {
    rocksdb::IOStatus status = target()->NewWritableFile(path, options, file, debug);
    if (status.ok()) *file = std::make_unique<File>(std::move(*file), *this, path);
    return status;
  }

 private:
  class File final : public rocksdb::FSWritableFileOwnerWrapper {
   public:
    File(std::unique_ptr<rocksdb::FSWritableFile> file, FaultyDisk& disk, std::string path)
        : FSWritableFileOwnerWrapper(std::move(file)), disk_(disk), path_(std::move(path)) {
      NoteSynced();
    }

    rocksdb::IOStatus Append(const rocksdb::Slice& data, const rocksdb::IOOptions& options,
                             rocksdb::IODebugContext* debug) override {
      const auto size = static_cast<int64_t>(data.size());
      const int64_t room = std::min(disk_.room_.fetch_sub(size), disk_.largest_file_ - size_);
      const int64_t fitting = std::clamp<int64_t>(room, 0, size);
      size_ += fitting;
      const rocksdb::IOStatus status =
          target()->Append({data.data(), static_cast<size_t>(fitting)}, options, debug);
      return fitting < size ? rocksdb::IOStatus::NoSpace("the disk is full") : status;
    }
    rocksdb::IOStatus Append(const rocksdb::Slice& data, const rocksdb::IOOptions& options,
                             const rocksdb::DataVerificationInfo& /*checksum*/,
                             rocksdb::IODebugContext* debug) override {
      return Append(data, options, debug);
    }
    rocksdb::IOStatus Sync(const rocksdb::IOOptions& /*options*/,
                           rocksdb::IODebugContext* /*debug*/) override {
      if (disk_.room_ < 0) return rocksdb::IOStatus::NoSpace("the disk is full");
      NoteSynced();
      return rocksdb::IOStatus::OK();
    }
    rocksdb::IOStatus Fsync(const rocksdb::IOOptions& options,
                            rocksdb::IODebugContext* debug) override {
      return Sync(options, debug);
    }

   private:
    void NoteSynced() {
      const std::lock_guard lock(disk_.mutex_);
      disk_.synced_[path_] = size_;
    }

    FaultyDisk& disk_;
    std::string path_;
    int64_t size_ = 0;
  };

  std::atomic<int64_t> room_ = INT64_MAX;
  std::atomic<int64_t> largest_file_ = INT64_MAX;
  std::mutex mutex_;  // Guards synced_.
  std::map<std::string, uint64_t> synced_;
};

}  // namespace barkprint
