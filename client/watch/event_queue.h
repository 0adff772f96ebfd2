#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "client/results/events.h"
#include "core/base/mutex.h"

namespace barkprint::inline watch {

// How far the sources of events have been read, by source.
using Marks = std::map<std::string, std::string>;

// The events that wait to be delivered, in order. With a file, they and the marks outlast a crash:
// each change is appended to it and synced, and it is rewritten once most of it is outdated. Any
// thread may call any method. Methods throw Error.
class EventQueue {
 public:
  // Throws kFailedPrecondition if another process has the file, or if it is no such file.
  explicit EventQueue(std::string path);
  EventQueue(const EventQueue&) = delete;
  EventQueue& operator=(const EventQueue&) = delete;
  ~EventQueue();

  // Both together, or neither. An empty mark is removed.
  void Add(const std::vector<Event>& events, const Marks& marks);

  // Waits briefly for one.
  std::optional<Event> Front();
  void Pop();

  size_t size() const;
  Marks marks() const;

 private:
  void Load() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Apply(const std::vector<Event>& events, const Marks& marks)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Append(const std::string& record) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Rewrite() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  std::string path_;
  int lock_ = -1;
  mutable Mutex mutex_;
  std::condition_variable added_;
  std::deque<Event> events_ ABSL_GUARDED_BY(mutex_);
  Marks marks_ ABSL_GUARDED_BY(mutex_);
  std::string last_line_ ABSL_GUARDED_BY(mutex_);
  size_t lines_ ABSL_GUARDED_BY(mutex_) = 0;  // Appended since the file was written.
};

}  // namespace barkprint::inline watch
