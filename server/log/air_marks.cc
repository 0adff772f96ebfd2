#include "server/log/air_marks.h"

#include <algorithm>
#include <map>

#include "core/base/mark_id.h"

namespace barkprint::inline log {
namespace {

constexpr size_t kMostMarks = 1000;
constexpr size_t kMostMarksOfPlay = 20;
constexpr Micros kErrorOfEdges = 3 * kMicrosPerSecond / 2;

}  // namespace

void AirMarks::Add(const std::string& id, const TimeRange& times) {
  std::pair mark(MarkIdText(ParseMarkId(id)), times);
  std::erase_if(marks_, [&mark](const auto& old) {
    auto& [own_id, own] = mark;
    if (old.first != own_id || old.second.end < own.first || own.end < old.second.first)
      return false;
    own = {std::min(own.first, old.second.first), std::max(own.end, old.second.end)};
    return true;
  });
  marks_.push_back(std::move(mark));
  if (marks_.size() > kMostMarks) marks_.pop_front();
}

void AirMarks::ForgetBefore(Micros time) {
  std::erase_if(marks_, [time](const auto& mark) { return mark.second.end < time; });
}

std::vector<std::string> AirMarks::During(const TimeRange& times, bool of_spot) const {
  // A spot may cover half of a song before the song counts as background.
  const Micros least = of_spot ? times.size() / 3 : times.size() * 3 / 5;
  std::map<std::string, Micros> shared;
  for (const auto& [id, read] : marks_) shared[id] += read.Within(times).size();
  std::vector<std::string> ids;
  for (const auto& [id, time] : shared) {
    if (time > std::max(least, kErrorOfEdges) && ids.size() < kMostMarksOfPlay) ids.push_back(id);
  }
  return ids;
}

}  // namespace barkprint::inline log
