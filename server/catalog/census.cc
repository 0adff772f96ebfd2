#include "server/catalog/census.h"

#include <set>

namespace barkprint::inline catalog {

void Census::Count(const StoredTrack& stored, int change) {
  const Lock lock(mutex_);
  for (const std::string& account : std::set<std::string>{"", stored.track.account()}) {
    Holdings& holdings = by_account_[account];
    holdings.tracks += change;
    holdings.ticks += change * TicksOf(stored.track);
    if (stored.track.recording().empty()) holdings.ungrouped += change;
    for (const auto& field : stored.track.fields()) {
      if ((holdings.tracks_by_field[field.first] += change) == 0)
        holdings.tracks_by_field.erase(field.first);
    }
    if (!account.empty() && (holdings.keys[stored.key] += change) == 0)
      holdings.keys.erase(stored.key);
    if (holdings.tracks == 0) by_account_.erase(account);
  }
}

int64_t Census::CountOf(const std::string& account) const {
  const SharedLock lock(mutex_);
  return by_account_.contains(account) ? by_account_.at(account).tracks : 0;
}

int64_t Census::TicksOfAll() const {
  const SharedLock lock(mutex_);
  return by_account_.contains("") ? by_account_.at("").ticks : 0;
}

v1::ServerInfo Census::InfoOf(const std::string& account) const {
  constexpr int kMostFieldNames = 1000;
  constexpr size_t kLongestListedName = 256;
  v1::ServerInfo info;
  const SharedLock lock(mutex_);
  const auto found = by_account_.find(account);
  if (found == by_account_.end()) return info;
  info.set_tracks(found->second.tracks);
  info.set_catalog_seconds(TicksToSeconds(found->second.ticks));
  info.set_has_accounts(account.empty() && by_account_.size() > 1);
  info.set_ungrouped_tracks(found->second.ungrouped);
  for (const auto& [name, tracks] : found->second.tracks_by_field) {
    if (info.field_names_size() == kMostFieldNames) break;
    if (name.size() <= kLongestListedName) info.add_field_names(name);
  }
  return info;
}

TrackFilter Census::TracksOf(const std::string& account) const {
  if (account.empty()) return {};
  return {account, [this, account](TrackKey key) {
            const SharedLock lock(mutex_);
            const auto found = by_account_.find(account);
            return found != by_account_.end() && found->second.keys.contains(key);
          }};
}

}  // namespace barkprint::inline catalog
