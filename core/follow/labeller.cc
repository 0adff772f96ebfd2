#include "core/follow/labeller.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <string_view>

#include "core/base/error.h"
#include "core/fingerprint/row_product.h"

namespace barkprint::inline follow {

std::string_view LabelModel();  // labels.bin

namespace {

// The steps whose units are averaged for scoring step 0. tools/label_model.py has them too.
constexpr int64_t kReach = 32;
constexpr std::array<std::pair<int64_t, int64_t>, 6> kWindows = {
    {{0, 1}, {-2, 0}, {1, 3}, {-8, 0}, {1, 9}, {-kReach, kReach + 1}}};

}  // namespace

// Each layer has a row for each input, and then one of constants.
struct Labeller::Model {
  static constexpr size_t kPooled = kWindows.size() * (kUnits + 1);

  float version;
  std::array<float, (kStepFeatures + 1) * kUnits> first;
  std::array<float, (kPooled + 1) * kUnits> second;
  std::array<Scores, kUnits + 1> last;
  std::array<Scores, kLabels> changes;  // The score of going from one label to another.
};

const Labeller::Model& Labeller::model() {
  static const Model kModel = [] {
    Model read{};
    if (LabelModel().size() == sizeof(read)) std::memcpy(&read, LabelModel().data(), sizeof(read));
    if (read.version != kStepVersion)
      throw Error(ErrorCode::kInternal, "the model of labels was fitted to other features");
    return read;
  }();
  return kModel;
}

Labeller::Units Labeller::Encode(const Step& step) {
  std::array<float, kStepFeatures + 1> inputs;
  std::memcpy(inputs.data(), &step.features, sizeof(step.features));
  inputs.back() = 1;
  Units units;
  MultiplyRow(inputs, model().first.data(), kUnits, units.data());
  for (float& unit : units) unit = std::max(unit, 0.0F);
  return units;
}

void Labeller::Append(std::span<const Step> steps) {
  for (const Step& step : steps) {
    units_.push_back(Encode(step));
    heard_.push_back(step.heard);
  }
  scores_.resize(heard_.size());
  Score(std::ssize(units_) - std::ssize(steps) - kReach, std::ssize(units_));
}

void Labeller::Prepend(std::span<const Step> steps) {
  for (size_t step = steps.size(); step-- > 0;) {
    units_.push_front(Encode(steps[step]));
    heard_.push_front(steps[step].heard);
    scores_.emplace_front();
  }
  Score(0, std::ssize(steps) + kReach);
}

void Labeller::Forget(bool more) {
  while (std::ssize(units_) > (more ? 2 * kReach : 0)) units_.pop_front();
}

void Labeller::Score(int64_t first, int64_t end) {
  const int64_t size = std::ssize(units_);
  first = std::max<int64_t>(first, 0);
  end = std::min(end, size);
  const int64_t origin = std::max<int64_t>(first - kReach, 0);
  std::vector<Units> sums(std::min(end + kReach, size) - origin + 1);  // Of the steps before.
  for (size_t i = 1; i < sums.size(); ++i)
    std::ranges::transform(sums[i - 1], units_[origin + i - 1], sums[i].begin(), std::plus());

  const size_t forgotten = scores_.size() - units_.size();
  std::array<float, Model::kPooled + 1> pooled;
  pooled.back() = 1;
  for (int64_t step = first; step < end; ++step) {
    if (!heard_[forgotten + step]) continue;
    for (float* out = pooled.data(); const auto& [from, to] : kWindows) {
      const int64_t low = std::clamp<int64_t>(step + from, 0, size) - origin;
      const int64_t high = std::clamp<int64_t>(step + to, 0, size) - origin;
      const float each = 1 / static_cast<float>(std::max<int64_t>(high - low, 1));
      for (size_t unit = 0; unit < kUnits; ++unit)
        *out++ = (sums[high][unit] - sums[low][unit]) * each;
      *out++ = static_cast<float>(high - low) / static_cast<float>(to - from);
    }
    Units units;
    MultiplyRow(pooled, model().second.data(), kUnits, units.data());
    Scores scores = model().last.back();
    for (size_t unit = 0; unit < kUnits; ++unit) {
      for (size_t label = 0; label < kLabels; ++label)
        scores[label] += std::max(units[unit], 0.0F) * model().last[unit][label];
    }
    const float most = std::ranges::max(scores);
    float total = 0;
    for (const float score : scores) total += std::exp(score - most);
    for (float& score : scores) score -= most + std::log(total);
    scores_[forgotten + step] = scores;
  }
}

std::vector<Label> Labeller::Labels() const {
  const std::array<Scores, kLabels>& changes = model().changes;
  std::vector<std::array<uint8_t, kLabels>> came_from(scores_.size());
  std::array<double, kLabels> best{};
  for (size_t step = 0; const Scores& scores : scores_) {
    const std::array<double, kLabels> before = best;
    for (size_t label = 0; label < kLabels; ++label) {
      size_t from = label;
      for (size_t other = 0; other < kLabels; ++other) {
        if (before[other] + changes[other][label] > before[from] + changes[from][label])
          from = other;
      }
      came_from[step][label] = from;
      best[label] = before[from] + changes[from][label] + scores[label];
    }
    ++step;
  }
  std::vector<Label> labels(scores_.size());
  size_t label = std::ranges::max_element(best) - best.begin();
  for (size_t step = labels.size(); step-- > 0; label = came_from[step][label])
    labels[step] = heard_[step] ? static_cast<Label>(label) : Label::kAbsent;
  return labels;
}

Labeller::Expected Labeller::ExpectedSteps(size_t first, size_t end) const {
  Expected steps;
  for (size_t step = first; step < end; ++step) {
    const auto chance = [&](Label label) {
      return std::exp(scores_[step][static_cast<size_t>(label)]);
    };
    if (!heard_[step]) continue;
    steps.whole += chance(Label::kItself) + chance(Label::kCovered);
    steps.part += chance(Label::kPart);
    steps.absent += chance(Label::kAbsent);
  }
  return steps;
}

}  // namespace barkprint::inline follow
