#include "core/describe/sound_classifier.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <string_view>

#include "core/base/error.h"

namespace barkprint::inline describe {

std::string_view SoundModel();  // sounds.bin

namespace {

constexpr std::array<Sound, 3> kSounds = {Sound::kMusic, Sound::kSpeech, Sound::kNoise};
constexpr size_t kLookAheadSeconds = 2;

// No one second can pay for a change, and no three for a change and the change back.
constexpr double kMostEvidence = 5;
constexpr double kPriceOfChange = 8;

constexpr double kQuietestPower = 1e-6;  // A quieter second is evidence of nothing.
constexpr double kLeastChange = 0.03;    // Less is a test tone or hum.

constexpr size_t kHiddenUnits = 64;

// For each unit, the weights of its inputs and then a constant.
struct Model {
  std::array<std::array<float, kSoundFeatures + 1>, kHiddenUnits> hidden;
  std::array<std::array<float, kHiddenUnits + 1>, kSounds.size()> sounds;
};

double Weighted(std::span<const double> inputs, std::span<const float> weights) {
  return std::inner_product(inputs.begin(), inputs.end(), weights.begin(), double{weights.back()});
}

Model ReadModel() {
  Model model{};
  if (SoundModel().size() != sizeof(model))
    throw Error(ErrorCode::kInternal, "the model of sounds was trained on other features");
  std::memcpy(&model, SoundModel().data(), sizeof(model));
  return model;
}

}  // namespace

SoundClassifier::Scores SoundClassifier::ScoresOf(const SoundSecond& second) {
  static const Model model = ReadModel();
  if (second.power < kQuietestPower) return {};
  if (second.change < kLeastChange) return {-kMostEvidence, -kMostEvidence, 0};
  std::array<double, kHiddenUnits> hidden{};
  for (size_t i = 0; i < kHiddenUnits; ++i)
    hidden[i] = std::max(0.0, Weighted(second.features, model.hidden[i]));
  Scores scores;
  for (size_t i = 0; i < scores.size(); ++i) scores[i] = Weighted(hidden, model.sounds[i]);
  const double best = std::ranges::max(scores);
  for (double& score : scores) score = std::max(score - best, -kMostEvidence);
  return scores;
}

// The paths through one more second, and on into the next, relative to the best.
SoundClassifier::Scores SoundClassifier::Stepped(Scores path, const Scores& second) {
  for (size_t i = 0; i < path.size(); ++i) path[i] += second[i];
  const double best = std::ranges::max(path);
  for (double& score : path) score = std::max(score - best, -kPriceOfChange);
  return path;
}

void SoundClassifier::Add(const SoundSecond& second, const SoundSecond* preview) {
  has_features_ = has_features_ || !second.features.empty();
  undecided_.push_back(ScoresOf(second));
  if (preview == nullptr || undecided_.size() < kLookAheadSeconds) return;
  undecided_.push_back(ScoresOf(*preview));
  Decide();
  undecided_.pop_back();
}

void SoundClassifier::Finish() {
  while (!undecided_.empty()) Decide();
}

void SoundClassifier::Decide() {
  const Scores now = undecided_.front();
  undecided_.pop_front();
  Scores total = std::accumulate(undecided_.rbegin(), undecided_.rend(), Scores{}, Stepped);
  for (size_t i = 0; i < total.size(); ++i) total[i] += past_[i] + now[i];
  past_ = Stepped(past_, now);
  // Without any evidence, it is the last of them: noise.
  const Sound sound = kSounds[total.rend() - std::max_element(total.rbegin(), total.rend()) - 1];
  sink_(has_features_ ? std::optional(sound) : std::nullopt);
}

}  // namespace barkprint::inline describe
