#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "core/base/mutex.h"
#include "core/store/track_store.h"
#include "proto/track_search.h"

namespace barkprint::inline catalog {

// Text whose bytes sort as people sort titles: without regard to case, accents or leading
// punctuation, and with numbers by their value. Only a title's start counts.
std::string TitleSortKey(std::string_view title);

// The catalog's tracks by title, in memory. Any thread may call any method.
class TitleOrder {
 public:
  using Visitor = std::function<bool(const std::string& position, TrackKey key)>;

  // `words` are as WordsOf gives them.
  void Add(TrackKey key, std::string_view title, std::string words = "");
  void Remove(TrackKey key, std::string_view title);

  // For as long as `visit` returns true. `first` is a position, or a TitleSortKey. It leaves out
  // the tracks that `search` does not find.
  void Scan(std::string first, const Visitor& visit,
            const TrackSearch& search = TrackSearch()) const;

 private:
  mutable SharedMutex mutex_;
  std::map<std::string, std::string> positions_ ABSL_GUARDED_BY(mutex_);  // With their words.
};

}  // namespace barkprint::inline catalog
