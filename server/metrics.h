#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <string_view>

#include "core/search/search_options.h"

namespace barkprint {

// The server's Prometheus metrics. docs/operations.md lists them. Any thread may call any method.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  // In Prometheus's text format.
  std::string Text() const;

  void CountCall(const std::string& method, std::string_view status,
                 std::chrono::duration<double> time);
  void SetOpenCalls(int64_t calls);
  void CountStage(const std::string& stage, std::chrono::duration<double> time);
  void CountSearch(const SearchStats& stats);
  void CountIdentify(bool matched);
  void CountIngest(const std::string& outcome);
  void SetCatalog(int64_t tracks, double seconds, int64_t indexed_frames);

 private:
  struct Families;
  std::unique_ptr<Families> families_;
};

}  // namespace barkprint
