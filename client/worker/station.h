#pragma once

#include <atomic>

#include "client/worker/puller.h"
#include "client/worker/sender.h"
#include "client/worker/station_list.h"

namespace barkprint::inline worker {

// One station, in two tasks of its own, so that no stream or server can hold up another.
class Station {
 public:
  // `connection` must outlive the station.
  Station(const Connection& connection, PullOptions pull, SenderOptions send,
          std::unique_ptr<AircheckRecorder> recorder);

  // Stops it, and waits until its open segment is stored.
  ~Station();

  const std::string& key() const {
    return send_.leased_id.empty() ? send_.station : send_.leased_id;
  }
  StationSource source() const { return {pull_.sources, pull_.net.stream}; }
  void Stop() { stop_ = true; }
  bool done() const { return running_ == 0; }
  bool failed() const { return failed_; }
  bool denied() const { return denied_; }

 private:
  // Reports what `work` throws.
  void Guard(const std::function<void()>& work);

  std::unique_ptr<AircheckRecorder> recorder_;
  PullOptions pull_;
  SenderOptions send_;
  Outbox outbox_;
  std::atomic<bool> stop_ = false;
  std::atomic<bool> failed_ = false;
  std::atomic<bool> denied_ = false;
  std::atomic<int> running_ = 2;
  std::optional<Task> puller_;
  std::optional<Task> sender_;
};

}  // namespace barkprint::inline worker
