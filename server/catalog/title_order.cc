#include "server/catalog/title_order.h"

#include <algorithm>
#include <mutex>
#include <vector>

#include "core/base/bytes.h"
#include "proto/track_search.h"

namespace barkprint::inline catalog {
namespace {

constexpr size_t kSortedBytes = 100;
constexpr int kKeyBytes = 4;
constexpr size_t kPositionsPerLock = 256;

// U+00E0 to U+00FF without their accents. UTF-8 has them as c3 a0 to c3 bf.
constexpr std::string_view kPlainLetters = "aaaaaaaceeeeiiiidnooooo/ouuuuyty";

std::string PositionOf(TrackKey key, std::string_view title) {
  std::string position = TitleSortKey(title) + '\0';
  PutBigEndian(key, kKeyBytes, position);
  return position;
}

}  // namespace

std::string TitleSortKey(std::string_view title) {
  title.remove_prefix(std::min(title.find_first_not_of(" \"'([.#"), title.size()));
  const std::string folded = FoldCase(title).substr(0, kSortedBytes);
  std::string key;
  for (std::string_view rest = folded; !rest.empty();) {
    const size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
    if (digits > 0) {
      const size_t zeros = std::min(rest.find_first_not_of('0'), digits);
      key += {'0', static_cast<char>(1 + digits - zeros)};
      key += rest.substr(zeros, digits - zeros);
      rest.remove_prefix(digits);
    } else if (rest.size() > 1 && rest[0] == '\xc3' && (rest[1] & 0xe0) == 0xa0) {
      key += kPlainLetters[rest[1] & 0x1f];
      rest.remove_prefix(2);
    } else {
      key += rest[0];
      rest.remove_prefix(1);
    }
  }
  return key;
}

std::string WordsOf(const v1::Track& track) {
  std::string words = track.id() + '\n' + FoldIsrc(track.isrc());
  for (const std::string_view detail : SearchedDetails(track)) words.append("\n").append(detail);
  words = FoldCase(words);
  words.shrink_to_fit();
  return words;
}

void TitleOrder::Add(TrackKey key, std::string_view title, std::string words) {
  const std::lock_guard lock(mutex_);
  positions_[PositionOf(key, title)] = std::move(words);
}

void TitleOrder::Remove(TrackKey key, std::string_view title) {
  const std::lock_guard lock(mutex_);
  positions_.erase(PositionOf(key, title));
}

// A visit reads the disk, so it runs without the lock.
void TitleOrder::Scan(std::string first, const Visitor& visit,
                      const std::string& folded_text) const {
  const std::string as_isrc = FoldIsrc(folded_text);
  const auto may_mention = [&](const std::string& words) {
    return words.find(folded_text) != std::string::npos ||
           (!as_isrc.empty() && words.find(as_isrc) != std::string::npos);
  };
  for (bool more = true; more;) {
    std::vector<std::string> some;
    {
      const std::shared_lock lock(mutex_);
      auto next = positions_.lower_bound(first);
      for (size_t i = 0; i < kPositionsPerLock && next != positions_.end(); ++i, ++next) {
        if (may_mention(next->second)) some.push_back(next->first);
      }
      more = next != positions_.end();
      if (more) first = next->first;
    }
    for (const std::string& position : some) {
      ByteReader key(std::string_view(position).substr(position.size() - kKeyBytes));
      if (!visit(position, key.BigEndian(kKeyBytes))) return;
    }
  }
}

}  // namespace barkprint::inline catalog
