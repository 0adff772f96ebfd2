#include "core/reports/pairing.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace barkprint::inline reports {
namespace {

// The Hungarian method on a sparse graph: each left in turn is placed along the cheapest chain of
// swaps. A chain stays among neighbours, and meets lefts that are alike as one. So the time grows
// about linearly with a sheet.
class Assignment {
 public:
  Assignment(const std::vector<Lefts>& lefts, size_t rights)
      : lefts_(lefts), rights_(rights), entered_by_(lefts.size(), kNobody) {
    for (size_t left = 0; left < lefts.size(); ++left) {
      // Once one stays single, so do its likes.
      for (size_t placed = 0; placed < lefts[left].count && (TakeFree(left) || Place(left));)
        ++placed;
    }
  }

  std::vector<std::vector<size_t>> Pairs() const {
    std::vector<std::vector<size_t>> pairs(lefts_.size());
    for (size_t right = 0; right < rights_.size(); ++right) {
      if (rights_[right].holder != kNobody) pairs[rights_[right].holder].push_back(right);
    }
    return pairs;
  }

 private:
  static constexpr size_t kNobody = SIZE_MAX;
  static constexpr size_t kSingle =
      SIZE_MAX - 1;  // A right that is worth nothing, and always free.

  struct Step {
    int64_t loss = INT64_MAX;
    bool taken = true;  // Among equals, a free right ends the chain at once.
    size_t left = kNobody;
    Option option{};

    bool operator<(const Step& other) const {
      return std::pair(loss, taken) > std::pair(other.loss, other.taken);
    }
  };

  struct Right {
    int64_t price = 0;
    size_t holder = kNobody;
    int64_t worth = 0;  // To its holder.
    Step best;          // Of the chain that is being sought.
  };

  int64_t Gain(const Option& option) const { return option.worth - rights_[option.right].price; }

  // The usual case, in which no chain is needed.
  bool TakeFree(size_t left) {
    std::pair<int64_t, bool> most(0, false);
    const Option* best = nullptr;
    for (const Option& option : lefts_[left].options) {
      const std::pair rank(Gain(option), rights_[option.right].holder == kNobody);
      if (rank <= most) continue;
      most = rank;
      best = &option;
    }
    if (best == nullptr || !most.second) return false;
    rights_[best->right].holder = left;
    rights_[best->right].worth = best->worth;
    return true;
  }

  // Returns whether the newcomer got a right.
  bool Place(size_t newcomer) {
    std::priority_queue<Step> open;
    std::vector<size_t> offered;
    std::vector<size_t> entered;
    const auto enter = [&](size_t left, size_t by, int64_t loss) {
      entered_by_[left] = by;
      entered.push_back(left);
      open.push({loss, false, left, {kSingle}});
      for (const Option& option : lefts_[left].options) {
        Right& right = rights_[option.right];
        const Step step{loss - Gain(option), right.holder != kNobody, left, option};
        if (step.loss >= right.best.loss) continue;
        if (right.best.left == kNobody) offered.push_back(option.right);
        right.best = step;
        // One that it holds itself leads nowhere new.
        if (right.holder != left) open.push(step);
      }
    };
    enter(newcomer, kSingle, 0);
    Step last = open.top();
    for (; last.taken; last = open.top()) {
      open.pop();
      const Right& right = rights_[last.option.right];
      if (entered_by_[right.holder] == kNobody)
        enter(right.holder, last.option.right, last.loss + right.worth - right.price);
    }
    for (Step step = last;; step = rights_[entered_by_[step.left]].best) {
      if (step.option.right != kSingle) {
        rights_[step.option.right].holder = step.left;
        rights_[step.option.right].worth = step.option.worth;
      }
      if (step.left == newcomer) break;
    }
    for (const size_t right : offered) {
      const Step best = std::exchange(rights_[right].best, {});
      rights_[right].price += std::max<int64_t>(0, last.loss - best.loss);
    }
    for (const size_t left : entered) entered_by_[left] = kNobody;
    return last.left != newcomer || last.option.right != kSingle;
  }

  const std::vector<Lefts>& lefts_;
  std::vector<Right> rights_;
  std::vector<size_t> entered_by_;  // By left: the right that it would give up.
};

}  // namespace

std::vector<std::vector<size_t>> BestPairs(const std::vector<Lefts>& lefts, size_t rights) {
  return Assignment(lefts, rights).Pairs();
}

}  // namespace barkprint::inline reports
