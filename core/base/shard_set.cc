#include "core/base/shard_set.h"

#include <charconv>

#include "core/base/error.h"

namespace barkprint {

ShardSet ShardSet::Parse(std::string_view text) {
  const auto number = [](std::string_view digits) {
    int shard = -1;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), shard).ptr !=
        digits.data() + digits.size())
      return -1;
    return shard;
  };
  ShardSet shards;
  for (size_t at = 0; at <= text.size();) {
    const std::string_view range = text.substr(at, text.find(',', at) - at);
    at += range.size() + 1;
    const int first = number(range.substr(0, range.find('-')));
    const int last = number(range.substr(range.find('-') + 1));
    if (first < 0 || first > last || last >= kShards)
      throw InvalidInput("shards are a range within 0-63, as in 0-31");
    for (int shard = first; shard <= last; ++shard) shards = shards | Only(shard);
  }
  return shards;
}

std::string ShardSet::Text() const {
  std::string text;
  for (int first = 0; first < kShards; ++first) {
    if (!Has(first)) continue;
    const int last = first + std::countr_one(bits >> first) - 1;
    text += (text.empty() ? "" : ",") + std::to_string(first);
    if (last > first) text += "-" + std::to_string(last);
    first = last;
  }
  return text;
}

}  // namespace barkprint
