#include "core/reports/pairing.h"

#include <algorithm>
#include <map>
#include <queue>
#include <utility>

namespace barkprint::inline reports {
namespace {

// The Hungarian method on a sparse graph: each left in turn is placed along the cheapest chain of
// swaps. A chain stays among neighbours, so the time grows about linearly with a sheet.
class Assignment {
 public:
  explicit Assignment(const std::vector<Pair>& possible) {
    size_t rights = 0;
    for (const Pair& pair : possible) {
      options_.resize(std::max(options_.size(), pair.left + 1));
      options_[pair.left].push_back(pair);
      rights = std::max(rights, pair.right + 1);
    }
    // A right of its own, worth nothing, stands for staying single.
    for (size_t left = 0; left < options_.size(); ++left)
      options_[left].push_back({left, rights++, 0});
    price_.resize(rights);
    taken_by_.resize(rights);
    choice_.resize(options_.size());
    for (size_t left = 0; left < options_.size(); ++left) Place(left);
  }

  std::vector<Pair> Pairs() const {
    std::vector<Pair> pairs;
    for (const Pair* pair : choice_) {
      if (pair->worth > 0) pairs.push_back(*pair);
    }
    return pairs;
  }

 private:
  struct Step {
    int64_t loss;
    const Pair* pair;
    bool taken;  // Among equals, a free right ends the chain at once.

    bool operator<(const Step& other) const {
      return std::pair(loss, taken) > std::pair(other.loss, other.taken);
    }
  };

  int64_t Gain(const Pair& pair) const { return pair.worth - price_[pair.right]; }

  void Place(size_t newcomer) {
    std::priority_queue<Step> open;
    std::map<size_t, Step> reached;  // By right.
    const auto offer = [&](size_t left, int64_t loss) {
      for (const Pair& pair : options_[left])
        open.push({loss - Gain(pair), &pair, taken_by_[pair.right] != nullptr});
    };
    offer(newcomer, 0);
    Step last = open.top();
    for (;; last = open.top()) {
      open.pop();
      if (!reached.emplace(last.pair->right, last).second) continue;
      const Pair* held = taken_by_[last.pair->right];
      if (held == nullptr) break;
      offer(held->left, last.loss + Gain(*held));
    }
    for (const auto& [right, step] : reached) price_[right] += last.loss - step.loss;
    for (const Pair* pair = last.pair; pair != nullptr;) {
      taken_by_[pair->right] = pair;
      const Pair* given_up = std::exchange(choice_[pair->left], pair);
      pair = given_up == nullptr ? nullptr : reached.at(given_up->right).pair;
    }
  }

  std::vector<std::vector<Pair>> options_;  // By left.
  std::vector<const Pair*> choice_;
  std::vector<const Pair*> taken_by_;  // By right.
  std::vector<int64_t> price_;
};

}  // namespace

std::vector<Pair> BestPairs(const std::vector<Pair>& possible) {
  return Assignment(possible).Pairs();
}

}  // namespace barkprint::inline reports
