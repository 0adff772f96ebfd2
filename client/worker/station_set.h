#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>

#include "client/worker/station.h"

namespace barkprint::inline worker {

// The stations of one run, by name, or by id if they are leased. One thread at a time.
class StationSet {
 public:
  using Start =
      std::function<std::unique_ptr<Station>(const std::string& key, const StationSource&)>;

  StationSet(Start start, CancelCheck cancelled)
      : start_(std::move(start)), cancelled_(std::move(cancelled)) {}

  // Leaves alone the stations that `sources` has as they are, and those in `untouched`.
  void Want(std::map<std::string, StationSource> sources,
            const std::set<std::string>& untouched = {});

  // Starts what is wanted, and clears away what has ended. Returns whether any is left.
  bool Tend();

  // It was cancelled, or the server refused the token.
  bool ending() const { return denied_ || cancelled_(); }
  bool failed() const { return failed_; }
  bool is_empty_list() const { return is_empty_list_; }

 private:
  Start start_;
  CancelCheck cancelled_;
  std::map<std::string, StationSource> wanted_;  // And not yet started.
  std::map<std::string, std::unique_ptr<Station>> running_;
  std::vector<std::unique_ptr<Station>> stopping_;
  bool failed_ = false;
  bool denied_ = false;
  bool is_empty_list_ = false;
};

}  // namespace barkprint::inline worker
