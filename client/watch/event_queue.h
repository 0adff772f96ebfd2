#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace barkprint::inline watch {

struct Event {
  std::string id;    // The same on every try.
  std::string type;  // As in "play.added".
  std::string time;  // When it was seen, in RFC 3339.
  std::string data;  // A JSON object.
};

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
  void Load();
  void Apply(const std::vector<Event>& events, const Marks& marks);
  void Append(const std::string& line);
  void Rewrite();

  std::string path_;
  int lock_ = -1;
  mutable std::mutex mutex_;  // Guards all below.
  std::condition_variable added_;
  std::deque<Event> events_;
  Marks marks_;
  size_t lines_ = 0;  // Appended since the file was written.
};

}  // namespace barkprint::inline watch
