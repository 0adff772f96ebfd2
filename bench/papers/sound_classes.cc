// Cross-validates kinds of features by a set's own folds, as ESC-10 has them: a folder for each
// class, and files whose names start with their fold. The kind mfcc is the baseline.
//
//   sound_classes FOLDER KIND...

#include <fmt/core.h>

#include <filesystem>
#include <map>
#include <set>

#include "bench/support/music.h"
#include "client/cli/input_runner.h"
#include "client/cli/terminal.h"
#include "client/input/inputs.h"
#include "core/audio/audio_reader.h"
#include "core/describe/class_features.h"
#include "core/describe/discriminant.h"
#include "core/sound/sound_file.h"

namespace barkprint {
namespace {

namespace fs = std::filesystem;

struct Clip {
  size_t label;
  char fold;
  std::vector<double> features;
};

std::vector<Clip> ClipsOf(const std::string& folder, const FeatureKind& kind) {
  const InputList list = ExpandPaths({folder}, PrintMessage);
  std::map<fs::path, size_t> labels;
  std::vector<Clip> clips;
  const auto measure = [&](const Input& input) {
    SoundFile file(input.path, {});
    AudioReader reader = file.Decode();
    ClassFeatures meter(reader.sample_rate(), kind);
    for (auto samples = reader.Next(); !samples.empty(); samples = reader.Next())
      meter.Push(samples);
    return Outcome{[&, path = fs::path(input.path), features = meter.Finish()] {
      clips.push_back({labels.emplace(path.parent_path(), labels.size()).first->second,
                       path.filename().string()[0], features});
    }};
  };
  RunInputs(list, {measure, [](const Input& input, const std::string& error) {
                     fmt::print("{}: {}\n", input.path, error);
                   }});
  return clips;
}

void Run(const std::vector<std::string>& arguments) {
  for (const std::string& name : std::span(arguments).subspan(1)) {
    const FeatureKind& kind = FeatureKind::Named(name);
    const std::vector<Clip> clips = ClipsOf(arguments[0], kind);
    std::set<char> folds;
    for (const Clip& clip : clips) folds.insert(clip.fold);
    if (folds.size() < 2) throw InvalidInput("the files' names give no folds");
    int right = 0;
    for (const char fold : folds) {
      Examples examples(clips.back().label + 1);
      for (const Clip& clip : clips) {
        if (clip.fold != fold) examples[clip.label].push_back(clip.features);
      }
      const Discriminant discriminant = Discriminant::Train(examples, kind.parts);
      for (const Clip& clip : clips)
        right += static_cast<int>(clip.fold == fold &&
                                  discriminant.Classify(clip.features).index == clip.label);
    }
    fmt::print("{}: {} of {} right\n", name, right, clips.size());
  }
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 2, "sound_classes FOLDER KIND...", barkprint::Run);
}
