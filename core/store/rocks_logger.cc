#include "core/store/rocks_logger.h"

#include <rocksdb/env.h>
#include <spdlog/spdlog.h>

#include <array>
#include <cstdio>

#include "core/base/text.h"

namespace barkprint::inline store {
namespace {

class RocksLogger final : public rocksdb::Logger {
 public:
  RocksLogger() : Logger(rocksdb::ERROR_LEVEL) {}

  void Logv(const char* /*format*/, va_list /*values*/) override {}  // The list of its options.

  void Logv(const rocksdb::InfoLogLevel level, const char* format, va_list values) override {
    if (level != rocksdb::ERROR_LEVEL && level != rocksdb::FATAL_LEVEL) return;
    std::array<char, 1024> line{};
    if (std::vsnprintf(line.data(), line.size(), format, values) > 0)
      spdlog::warn("RocksDB: {}", Printable(Trim(line.data())));
  }
};

}  // namespace

std::shared_ptr<rocksdb::Logger> MakeRocksLogger() { return std::make_shared<RocksLogger>(); }

}  // namespace barkprint::inline store
