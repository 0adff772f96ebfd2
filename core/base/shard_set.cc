#include "core/base/shard_set.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>

#include <vector>

#include "core/base/error.h"

namespace barkprint {

ShardSet ShardSet::Parse(std::string_view text) {
  ShardSet shards;
  for (const absl::string_view range : absl::StrSplit(std::string(text), ',')) {
    const std::vector<std::string> ends = absl::StrSplit(range, '-');
    int first = 0;
    int last = 0;
    if (ends.size() > 2 || !absl::SimpleAtoi(ends.front(), &first) ||
        !absl::SimpleAtoi(ends.back(), &last) || first > last || last >= kShards)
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
