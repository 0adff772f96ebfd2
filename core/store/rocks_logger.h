#pragma once

#include <memory>

namespace rocksdb {
class Logger;
}

namespace barkprint::inline store {

// Puts RocksDB's errors in our log. Its own log file aborts the process when the disk is full.
std::shared_ptr<rocksdb::Logger> MakeRocksLogger();

}  // namespace barkprint::inline store
