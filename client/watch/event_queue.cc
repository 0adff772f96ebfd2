#include "client/watch/event_queue.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <sstream>

#include "core/base/draft_file.h"
#include "core/base/error.h"
#include "core/base/sha256.h"
#include "core/base/text_file.h"

namespace barkprint::inline watch {
namespace {

// In format 2 each line ends with a hash of itself and of the line before.
constexpr std::string_view kFirstLine = "barkprint watch state 2\n";
constexpr std::string_view kUncheckedFirstLine = "barkprint watch state 1\n";
constexpr size_t kCheckDigits = 16;
constexpr size_t kLinesBeforeRewriting = 1000;

template <typename Events>
std::string LineOf(const Events& events, const Marks& marks) {
  nlohmann::json added = nlohmann::json::array();
  for (const Event& event : events) added.push_back({event.id, event.type, event.time, event.data});
  return nlohmann::json{{"add", std::move(added)}, {"marks", marks}}.dump();
}

std::string Checked(const std::string& record, const std::string& line_before) {
  return record + Sha256::Of(line_before + record).substr(0, kCheckDigits);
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
  const Lock lock(mutex_);
  if (std::filesystem::exists(path_)) Load();
  Rewrite();
}

EventQueue::~EventQueue() {
  if (lock_ >= 0) close(lock_);
}

void EventQueue::Load() {
  const std::string text = ReadFile(path_);
  if (text.empty()) return;
  const bool is_checked = !text.starts_with(kUncheckedFirstLine);
  if (is_checked && !text.starts_with(kFirstLine))
    throw Error(ErrorCode::kFailedPrecondition, path_ + " is not a state file of barkprint watch");
  const auto damaged = [this] {
    return Error(ErrorCode::kDataLoss, path_ + " is damaged: move it away to watch from now on");
  };
  // A crash may have cut an appended line short, before anything was done on its word. The first
  // record was written whole.
  std::istringstream lines(
      text.substr(kFirstLine.size(), text.rfind('\n') + 1 - kFirstLine.size()));
  if (lines.peek() == EOF) throw damaged();
  try {
    for (std::string line, before; std::getline(lines, line); before = line) {
      const std::string json = line.substr(0, line.size() - (is_checked ? kCheckDigits : 0));
      if (is_checked && line != Checked(json, before)) throw damaged();
      const auto record = nlohmann::json::parse(json);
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
    throw damaged();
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
  DraftFile file(path_, DraftFile::Readers::kOwner);
  last_line_ = Checked(LineOf(events_, marks_), "");
  file.Write(kFirstLine);
  file.Write(last_line_ + "\n");
  file.Commit();
  lines_ = 0;
}

void EventQueue::Append(const std::string& record) {
  if (path_.empty()) return;
  if (lines_++ > kLinesBeforeRewriting + events_.size()) Rewrite();
  last_line_ = Checked(record, last_line_);
  const std::string line = last_line_ + "\n";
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
  const Lock lock(mutex_);
  Append(LineOf(events, marks));
  Apply(events, marks);
  added_.notify_all();
}

std::optional<Event> EventQueue::Front() {
  Lock lock(mutex_);
  if (!added_.wait_for(lock, std::chrono::milliseconds(100),
                       [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return !events_.empty(); }))
    return std::nullopt;
  return events_.front();
}

void EventQueue::Pop() {
  const Lock lock(mutex_);
  Append(R"({"done":1})");
  events_.pop_front();
}

size_t EventQueue::size() const {
  const Lock lock(mutex_);
  return events_.size();
}

Marks EventQueue::marks() const {
  const Lock lock(mutex_);
  return marks_;
}

}  // namespace barkprint::inline watch
