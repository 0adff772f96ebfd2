#pragma once

#include <map>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/mutex.h"
#include "core/store/station_store.h"
#include "server/observe/metrics.h"

namespace barkprint::inline log {

// What each station is doing now. Nothing here is stored. Any thread may call any method.
class LiveStations {
 public:
  // The references must outlive it.
  LiveStations(Metrics& metrics, int64_t most_labels)
      : metrics_(metrics), most_labels_(most_labels) {}

  // A call that monitors the station joins, updates, and leaves.
  void Join(const std::string& id);
  void Update(const v1::Station& station);
  void Leave(const std::string& id);

  // Sets the metrics of the stations that have fallen silent. Call it now and then.
  void Refresh();

  // Those that are monitored here.
  std::vector<v1::Station> Active() const;
  // Notes a station that another node monitors. It counts for some seconds.
  void NoteRemote(const v1::Station& station);

  // By id: those that are or were monitored here, or are elsewhere.
  std::map<std::string, v1::Station> All() const;

 private:
  struct Entry {
    v1::Station station;
    Micros last_audio = 0;  // Or when its link was last said to be up.
    int calls = 0;
    bool labelled = false;  // It has metrics of its own.
  };

  static v1::Station AsOfNow(const Entry& entry);
  void Report(const Entry& entry);

  Metrics& metrics_;
  int64_t most_labels_;
  mutable Mutex mutex_;
  std::map<std::string, Entry> entries_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, std::pair<v1::Station, Micros>> remote_
      ABSL_GUARDED_BY(mutex_);  // With when.
  int64_t labels_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace barkprint::inline log
