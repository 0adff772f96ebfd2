#include "client/worker/station_set.h"

#include <algorithm>

namespace barkprint::inline worker {

void StationSet::Want(std::map<std::string, StationSource> sources,
                      const std::set<std::string>& untouched) {
  wanted_ = std::move(sources);
  is_empty_list_ = wanted_.empty();
  for (auto entry = running_.begin(); entry != running_.end();) {
    const auto same = wanted_.find(entry->first);
    if (same == wanted_.end() ? untouched.contains(entry->first)
                              : same->second == entry->second->source()) {
      wanted_.erase((entry++)->first);
      continue;
    }
    entry->second->Stop();
    stopping_.push_back(std::move(entry->second));
    entry = running_.erase(entry);
  }
}

bool StationSet::Tend() {
  const auto has_ended = [this](const std::unique_ptr<Station>& station) {
    if (!station->done()) return false;
    failed_ = failed_ || station->failed();
    denied_ = denied_ || station->denied();
    return true;
  };
  std::erase_if(running_, [&](const auto& entry) { return has_ended(entry.second); });
  std::erase_if(stopping_, has_ended);
  if (denied_) Want({});
  // A station with a new URL starts once its old self has stored its last segment.
  std::erase_if(wanted_, [this](const auto& entry) {
    if (std::ranges::count(stopping_, entry.first, &Station::key) > 0) return false;
    if (!ending()) running_[entry.first] = start_(entry.first, entry.second);
    return true;
  });
  return !running_.empty() || !stopping_.empty();
}

}  // namespace barkprint::inline worker
