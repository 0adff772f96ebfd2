#include "core/describe/class_features.h"

#include <algorithm>
#include <array>

#include "core/base/error.h"
#include "core/describe/atom_features.h"
#include "core/describe/timbre_features.h"

namespace barkprint::inline describe {
namespace {

constexpr std::array<FeatureKind, 6> kKinds = {
    {{"cmm", kGenreFeatures},
     {"cmrare", kGenreFeatures},
     {"mfcc", kMfccFeatures},
     {"octaves", kOctaveFeatures},
     {"tfm", kTfmFeatures, kTfmComponents},
     {"all", kTimbreFeatures + kOctaveFeatures + kTfmFeatures}}};

std::vector<double> MeanOfComponents(const std::vector<double>& features) {
  std::vector<double> mean(kTfmFeatures);
  for (size_t i = 0; i < features.size(); ++i)
    mean[i % kTfmFeatures] += features[i] / kTfmComponents;
  return mean;
}

}  // namespace

const FeatureKind& FeatureKind::Named(const std::string& name) {
  const auto* found = std::ranges::find(kKinds, name, &FeatureKind::name);
  if (found == kKinds.end()) throw InvalidInput("no features are called " + name);
  return *found;
}

ClassFeatures::ClassFeatures(int sample_rate, const FeatureKind& kind) : name_(kind.name) {
  if (name_ == "cmm" || name_ == "cmrare") {
    of_modulation_.emplace(sample_rate,
                           name_ == "cmm" ? GenreFeatureSet::kCmm : GenreFeatureSet::kCmrare);
  } else {
    excerpts_.emplace(sample_rate);
  }
}

void ClassFeatures::Push(std::span<const float> samples) {
  if (of_modulation_) of_modulation_->Push(samples);
  if (excerpts_) excerpts_->Push(samples);
}

std::vector<double> ClassFeatures::Finish() {
  if (of_modulation_) return of_modulation_->Finish();
  const std::vector<Excerpts::Samples> excerpts = excerpts_.value().Finish();
  const Excerpts::Samples& middle = excerpts[excerpts.size() / 2];
  if (name_ == "octaves") return OctaveFeatures(middle);
  if (name_ == "tfm") return TfmFeatures(middle);
  std::vector<double> features = TimbreFeatures(excerpts);
  if (name_ == "mfcc") return {features.begin(), features.begin() + kMfccFeatures};
  std::ranges::copy(OctaveFeatures(middle), std::back_inserter(features));
  std::ranges::copy(MeanOfComponents(TfmFeatures(middle)), std::back_inserter(features));
  return features;
}

}  // namespace barkprint::inline describe
