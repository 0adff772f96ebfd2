#pragma once

#include <functional>
#include <set>
#include <shared_mutex>
#include <string>
#include <string_view>

#include "core/store/track_store.h"

namespace barkprint {

// Text whose bytes sort as people sort titles: without regard to case, Western accents or leading
// punctuation, and with numbers by their value. Only a title's start counts.
std::string TitleSortKey(std::string_view title);

// The catalog's tracks by title, in memory. Any thread may call any method.
class TitleOrder {
 public:
  using Visitor = std::function<bool(const std::string& position, TrackKey key)>;

  void Add(TrackKey key, std::string_view title);
  void Remove(TrackKey key, std::string_view title);

  // For as long as `visit` returns true. `first` is a position, or a TitleSortKey.
  void Scan(std::string first, const Visitor& visit) const;

 private:
  mutable std::shared_mutex mutex_;  // Guards positions_.
  std::set<std::string> positions_;
};

}  // namespace barkprint
