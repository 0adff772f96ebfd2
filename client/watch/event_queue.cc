#include "client/watch/event_queue.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <sstream>

#include "client/cli/output_file.h"
#include "core/base/error.h"
#include "core/base/text_file.h"

namespace barkprint::inline watch {
namespace {

constexpr std::string_view kFirstLine = "barkprint watch state 1\n";
constexpr size_t kLinesBeforeRewriting = 1000;

template <typename Events>
std::string LineOf(const Events& events, const Marks& marks) {
  nlohmann::json added = nlohmann::json::array();
  for (const Event& event : events) added.push_back({event.id, event.type, event.time, event.data});
  return nlohmann::json{{"add", std::move(added)}, {"marks", marks}}.dump() + "\n";
}

Error SystemError(const std::string& what) {
  return {ErrorCode::kFailedPrecondition, what + ": " + std::generic_category().message(errno)};
}

}  // namespace

EventQueue::EventQueue(std::string path) : path_(std::move(path)) {
  if (path_.empty()) return;
  lock_ = open((path_ + ".lock").c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0600);
  if (lock_ < 0) throw SystemError("cannot make " + path_ + ".lock");
  if (flock(lock_, LOCK_EX | LOCK_NB) != 0)
    throw Error(ErrorCode::kFailedPrecondition, "another barkprint watch is using " + path_);
  if (std::filesystem::exists(path_)) Load();
  Rewrite();
}

EventQueue::~EventQueue() {
  if (lock_ >= 0) close(lock_);
}

void EventQueue::Load() {
  const std::string text = ReadFile(path_);
  if (text.empty()) return;
  if (!text.starts_with(kFirstLine))
    throw Error(ErrorCode::kFailedPrecondition, path_ + " is not a state file of barkprint watch");
  // A crash may have cut the last line short, before anything was done on its word.
  std::istringstream lines(
      text.substr(kFirstLine.size(), text.rfind('\n') + 1 - kFirstLine.size()));
  try {
    for (std::string line; std::getline(lines, line);) {
      const auto record = nlohmann::json::parse(line);
      if (record.contains("done")) {
        if (!events_.empty()) events_.pop_front();
        continue;
      }
      std::vector<Event> events;
      for (const auto& one : record.at("add"))
        events.push_back({one.at(0), one.at(1), one.at(2), one.at(3)});
      Apply(events, record.at("marks").get<Marks>());
    }
  } catch (const nlohmann::json::exception&) {
    throw Error(ErrorCode::kDataLoss, path_ + " is damaged: move it away to watch from now on");
  }
}

void EventQueue::Apply(const std::vector<Event>& events, const Marks& marks) {
  events_.insert(events_.end(), events.begin(), events.end());
  for (const auto& [source, mark] : marks) {
    marks_[source] = mark;
    if (mark.empty()) marks_.erase(source);
  }
}

void EventQueue::Rewrite() {
  OutputFile file(path_ == "-" ? "./-" : path_);
  file.Write(kFirstLine);
  file.Write(LineOf(events_, marks_));
  file.Commit();
  lines_ = 0;
}

void EventQueue::Append(const std::string& line) {
  if (path_.empty()) return;
  if (lines_++ > kLinesBeforeRewriting + events_.size()) Rewrite();
  const int file = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  const bool written = file >= 0 && write(file, line.data(), line.size()) == std::ssize(line) &&
                       fdatasync(file) == 0;
  const std::optional<Error> failure =
      written ? std::nullopt : std::optional(SystemError("cannot write " + path_));
  if (file >= 0) close(file);
  if (failure) throw Error(*failure);
}

void EventQueue::Add(const std::vector<Event>& events, const Marks& marks) {
  if (events.empty() && marks.empty()) return;
  const std::lock_guard lock(mutex_);
  Append(LineOf(events, marks));
  Apply(events, marks);
  added_.notify_all();
}

std::optional<Event> EventQueue::Front() {
  std::unique_lock lock(mutex_);
  if (!added_.wait_for(lock, std::chrono::milliseconds(100), [this] { return !events_.empty(); }))
    return std::nullopt;
  return events_.front();
}

void EventQueue::Pop() {
  const std::lock_guard lock(mutex_);
  Append("{\"done\":1}\n");
  events_.pop_front();
}

size_t EventQueue::size() const {
  const std::lock_guard lock(mutex_);
  return events_.size();
}

Marks EventQueue::marks() const {
  const std::lock_guard lock(mutex_);
  return marks_;
}

}  // namespace barkprint::inline watch
