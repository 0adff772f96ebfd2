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

std::string PositionOf(TrackKey key, std::string_view title) {
  std::string position = TitleSortKey(title) + '\0';
  PutBigEndian(key, kKeyBytes, position);
  return position;
}

}  // namespace

std::string TitleSortKey(std::string_view title) {
  title.remove_prefix(std::min(title.find_first_not_of(" \"'([.#"), title.size()));
  return SortKey(CutUtf8(title, kSortedBytes));
}

void TitleOrder::Add(TrackKey key, std::string_view title, std::string words) {
  const Lock lock(mutex_);
  positions_[PositionOf(key, title)] = std::move(words);
}

void TitleOrder::Remove(TrackKey key, std::string_view title) {
  const Lock lock(mutex_);
  positions_.erase(PositionOf(key, title));
}

// A visit reads the disk, so it runs without the lock.
void TitleOrder::Scan(std::string first, const Visitor& visit, const TrackSearch& search) const {
  for (bool more = true; more;) {
    std::vector<std::string> some;
    {
      const SharedLock lock(mutex_);
      auto next = positions_.lower_bound(first);
      for (size_t i = 0; i < kPositionsPerLock && next != positions_.end(); ++i, ++next) {
        if (search.Finds(next->second)) some.push_back(next->first);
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
