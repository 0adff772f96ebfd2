#pragma once

#include <deque>
#include <optional>
#include <string>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/cancel.h"
#include "core/base/mutex.h"
#include "core/base/task.h"
#include "core/base/time.h"
#include "core/fingerprint/bpf.h"

namespace barkprint::inline worker {

// What one station's puller has for its sender. It keeps each piece until the server has logged
// its air, so that a new call can carry on where a lost one stopped. Any thread may call it.
class Outbox {
 public:
  // Four hours, in 9 MB. Beyond that the oldest pieces go, and their time becomes a gap.
  static constexpr size_t kMostPieces = size_t{4} * 3600;

  struct Source {
    bool live = false;
    std::string id;
    std::optional<Micros> start_time;
    double seconds = 0;  // Of a recording, if they are known.
  };

  // For the puller. No piece is sent before Open.
  void Open(const Source& source);
  void Add(const Piece& piece);
  // Waits while the sender is far behind. A source that can wait calls it before each Add.
  void WaitForRoom(const CancelCheck& cancelled);
  // Without `seconds`, it holds from the end of the pieces so far.
  void AddTitle(std::optional<double> seconds, const std::string& title);
  void AddMark(const std::string& id, double start_seconds, double end_seconds);
  void SetUnheardUntil(int64_t number);
  void SetLink(const v1::Link& link);
  void Close();

  // For the sender.
  struct Delivery {
    bool has_news = false;
    bool is_last = false;
  };
  // Starts over from the first piece that is not settled, for a new call.
  void Rewind();
  // Fills in what is new since the last call, after waiting up to `patience` for some. The end of
  // a step of the sender's call ends that wait too.
  Delivery Take(BpfWriter& writer, v1::MonitorRequest& request, std::chrono::milliseconds patience);
  void Settle(int64_t number);
  void SetOffline();

  void SetStartTime(Micros time);
  void SetStationId(const std::string& id);

  std::string station_id() const;  // Empty until the server has told it.
  std::optional<Source> source() const;
  bool closed() const;
  size_t unsettled_pieces() const;

 private:
  void DropFirstTitle() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void DropMarksBefore(int64_t number) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  mutable Mutex mutex_;
  Condition changed_;
  std::string station_id_ ABSL_GUARDED_BY(mutex_);
  std::optional<Source> source_ ABSL_GUARDED_BY(mutex_);
  std::deque<std::pair<int64_t, std::string>> pieces_ ABSL_GUARDED_BY(mutex_);
  size_t sent_ ABSL_GUARDED_BY(mutex_) = 0;  // Of the first pieces.
  std::deque<v1::StreamTitle> titles_ ABSL_GUARDED_BY(mutex_);
  size_t sent_titles_ ABSL_GUARDED_BY(mutex_) = 0;
  std::deque<v1::MarkReading> marks_ ABSL_GUARDED_BY(mutex_);
  size_t sent_marks_ ABSL_GUARDED_BY(mutex_) = 0;
  int64_t last_number_ ABSL_GUARDED_BY(mutex_) = 0;
  int64_t unheard_until_ ABSL_GUARDED_BY(mutex_) = 0;
  v1::Link link_ ABSL_GUARDED_BY(mutex_);
  bool state_is_news_ ABSL_GUARDED_BY(mutex_) = true;
  bool online_ ABSL_GUARDED_BY(mutex_) = false;
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace barkprint::inline worker
