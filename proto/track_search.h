#pragma once

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

#include "barkprint/v1/resources.pb.h"
#include "core/base/isrc.h"
#include "core/base/text.h"
#include "proto/track_owner.h"

namespace barkprint {

// All that a search may find in a track, folded. Each detail follows a space, and the id comes
// first.
inline std::string WordsOf(const v1::Track& track) {
  std::string words = PlainId(track.id());
  for (const std::string* detail :
       {&track.title(), &track.artist(), &track.album(), &track.composer(), &track.label(),
        &track.isrc(), &track.source()})
    words.append(" ").append(*detail);
  for (const auto& field : track.fields()) words.append(" ").append(field.second);
  words = FoldWords(words.append(" ").append(FoldIsrc(track.isrc())));
  words.shrink_to_fit();
  return words;
}

// Finds the tracks that have each of a text's words, in any order. A word must lie within a detail,
// or start the id. An ISRC is found with or without its hyphens.
class TrackSearch {
 public:
  explicit TrackSearch(std::string_view text = "") : bare_(FoldIsrc(text)) {
    std::istringstream words(FoldWords(text));
    for (std::string word; words >> word;) words_.push_back(word);
    if (bare_.find_first_of("0123456789") == std::string::npos) bare_.clear();
  }

  bool empty() const { return words_.empty(); }

  // `words` are as WordsOf gives them.
  bool Finds(std::string_view words) const {
    const std::string_view details = words.substr(std::min(words.find(' '), words.size()));
    const auto has = [&](const std::string& word) {
      return words.starts_with(word) || details.find(word) != std::string_view::npos;
    };
    return std::ranges::all_of(words_, has) ||
           (!bare_.empty() && details.find(bare_, details.rfind(' ')) != std::string_view::npos);
  }

  bool Finds(const v1::Track& track) const { return empty() || Finds(WordsOf(track)); }

 private:
  std::vector<std::string> words_;
  std::string bare_;  // As an ISRC.
};

}  // namespace barkprint
