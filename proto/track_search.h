#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "barkprint/v1/resources.pb.h"
#include "core/base/isrc.h"
#include "core/base/text.h"

namespace barkprint {

inline std::vector<std::string_view> SearchedDetails(const v1::Track& track) {
  std::vector<std::string_view> details = {track.title(),    track.artist(), track.album(),
                                           track.composer(), track.label(),  track.isrc(),
                                           track.source()};
  for (const auto& field : track.fields()) details.push_back(field.second);
  return details;
}

// Whether one of the track's details holds the text, or its id starts with it. `folded_text` has
// been through FoldCase.
inline bool MentionsText(const v1::Track& track, std::string_view folded_text) {
  const auto mentions = [&](std::string_view detail) {
    return FoldCase(detail).find(folded_text) != std::string::npos;
  };
  const auto is_in_isrc = [&] {
    const std::string bare = FoldIsrc(folded_text);
    return !bare.empty() && FoldIsrc(track.isrc()).find(bare) != std::string::npos;
  };
  return folded_text.empty() || FoldCase(track.id()).starts_with(folded_text) ||
         std::ranges::any_of(SearchedDetails(track), mentions) ||
         (!track.isrc().empty() && is_in_isrc());
}

}  // namespace barkprint
