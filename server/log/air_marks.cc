#include "server/log/air_marks.h"

#include <algorithm>

#include "core/base/mark_id.h"

namespace barkprint {
namespace {

constexpr size_t kMostMarks = 1000;
constexpr size_t kMostMarksOfPlay = 20;
constexpr Micros kEnoughTime = 5 * kMicrosPerSecond;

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

std::vector<std::string> AirMarks::During(const TimeRange& times) const {
  std::vector<std::string> ids;
  for (const auto& [id, read] : marks_) {
    const Micros shared = read.Within(times).size();
    if (shared > std::min({read.size() / 2, times.size() / 2, kEnoughTime}) &&
        std::ranges::count(ids, id) == 0 && ids.size() < kMostMarksOfPlay)
      ids.push_back(id);
  }
  std::ranges::sort(ids);
  return ids;
}

}  // namespace barkprint
