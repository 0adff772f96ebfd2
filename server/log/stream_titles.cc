#include "server/log/stream_titles.h"

#include <algorithm>

#include "core/base/text.h"

namespace barkprint::inline log {
namespace {

constexpr size_t kLongestTitle = 500;
constexpr size_t kMostTitles = 1000;
// Titles come some seconds early or late, and some stations rotate slogans through them.
constexpr Micros kShortestPart = 15 * kMicrosPerSecond;

}  // namespace

void StreamTitles::Add(Micros time, const std::string& title) {
  const std::string text(Trim(CutUtf8(title, kLongestTitle)));
  const auto after = titles_.upper_bound(time);
  if (after != titles_.begin() && std::prev(after)->second == text) return;
  titles_[time] = text;
  if (titles_.size() > kMostTitles) titles_.erase(titles_.begin());
}

void StreamTitles::ForgetBefore(Micros time) {
  const auto after = titles_.upper_bound(time);
  if (after != titles_.begin()) titles_.erase(titles_.begin(), std::prev(after));
}

std::string StreamTitles::During(const TimeRange& times) const {
  std::map<std::string, Micros> held;
  for (auto title = titles_.begin(); title != titles_.end() && title->first < times.end; ++title) {
    const Micros end = std::next(title) == titles_.end() ? times.end : std::next(title)->first;
    if (end > times.first) held[title->second] += times.Within({title->first, end}).size();
  }
  held.erase("");
  const auto most = std::ranges::max_element(held, {}, [](const auto& one) { return one.second; });
  // The next song's title may come just before this one ends.
  return most == held.end() || most->second < std::min(times.size() / 2, kShortestPart)
             ? ""
             : most->first;
}

std::vector<TimeRange> StreamTitles::Split(const TimeRange& times) const {
  std::vector<TimeRange> parts = {times};
  for (const auto& [time, title] : titles_) {
    if (time - parts.back().first < kShortestPart || times.end - time < kShortestPart) continue;
    parts.back().end = time;
    parts.push_back({time, times.end});
  }
  return parts;
}

}  // namespace barkprint::inline log
