#pragma once

#include <functional>
#include <map>
#include <shared_mutex>
#include <string>
#include <string_view>

#include "core/store/track_store.h"

namespace barkprint::inline catalog {

// Text whose bytes sort as people sort titles: without regard to case, Western accents or leading
// punctuation, and with numbers by their value. Only a title's start counts.
std::string TitleSortKey(std::string_view title);

// All that a search of the catalog may find in a track, folded.
std::string WordsOf(const v1::Track& track);

// The catalog's tracks by title, in memory. Any thread may call any method.
class TitleOrder {
 public:
  using Visitor = std::function<bool(const std::string& position, TrackKey key)>;

  // `words` are as WordsOf gives them.
  void Add(TrackKey key, std::string_view title, std::string words = "");
  void Remove(TrackKey key, std::string_view title);

  // For as long as `visit` returns true. `first` is a position, or a TitleSortKey. It leaves out
  // most tracks that do not mention `folded_text`, and none that does.
  void Scan(std::string first, const Visitor& visit, const std::string& folded_text = "") const;

 private:
  mutable std::shared_mutex mutex_;               // Guards positions_.
  std::map<std::string, std::string> positions_;  // With their words.
};

}  // namespace barkprint::inline catalog
