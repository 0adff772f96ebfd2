// Repeats the two experiments of Marchand and Peeters, on the Ballroom set or on any other.
//
//   rhythm_classes FOLDER [TEMPO_FOLDER]
//
// FOLDER has a folder of audio for each class. TEMPO_FOLDER has a file NAME.bpm for each NAME.wav,
// with its tempo as a number. Without it, the tempos are measured. Prints the accuracy of 10-fold
// cross-validation for each number of coefficients C and of neighbors K: first with all neighbors,
// then without those within 4% of a track's tempo.

#include "core/describe/rhythm_classes.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>

#include "bench/support/music.h"
#include "client/cli/input_runner.h"
#include "client/cli/terminal.h"
#include "client/input/inputs.h"
#include "core/describe/rhythm.h"
#include "core/sound/sound_file.h"

namespace barkprint {
namespace {

namespace fs = std::filesystem;

constexpr int kFolds = 10;
constexpr std::array kCoefficients = {10, 20, 30, 40, 50, 60};
constexpr std::array kNeighbors = {1, 3, 5, 7, 9, 11};
constexpr double kLikeTempo = 0.04;
constexpr double kOneTempo = 1.05;  // A class within this range is left out, as Viennese waltz is.

struct Example {
  std::string label;
  RhythmSpectrum spectrum;
  double bpm = 0;  // 0 without a beat.
  int fold = 0;
};

Example ExampleOf(const fs::path& path, const std::vector<std::string>& folders) {
  const fs::path below = path.lexically_relative(folders[0]);
  if (!below.has_parent_path()) throw InvalidInput("it is in no class's folder");
  std::unique_ptr<RhythmAnalyzer> analyzer;
  SoundFile file(path, {});
  file.Listen([&](std::span<const float> samples, int rate) {
    if (analyzer == nullptr) analyzer = std::make_unique<RhythmAnalyzer>(rate);
    analyzer->Push(samples);
  });
  file.ReadSamples();
  const RhythmDescription description = analyzer->Finish();
  if (!description.spectrum) throw InvalidInput("it has no rhythm");
  Example example{*below.begin(), *description.spectrum, description.tempo_bpm.value_or(0)};
  if (folders.size() == 1) return example;
  const fs::path tempo = folders[1] / path.filename().replace_extension(".bpm");
  if (std::ifstream input(tempo); !(input >> example.bpm))
    throw InvalidInput("there is no tempo in " + tempo.string());
  return example;
}

// Each fold gets its share of each class.
void DealFolds(std::vector<Example>& examples) {
  std::ranges::shuffle(examples, std::mt19937(1));
  std::ranges::stable_sort(examples, {}, &Example::label);
  for (size_t i = 0; i < examples.size(); ++i) examples[i].fold = static_cast<int>(i % kFolds);
}

std::vector<RhythmNeighbor> NeighborsOf(const Example& own, const std::vector<Example>& examples,
                                        int coefficients, bool other_tempos) {
  std::vector<RhythmNeighbor> nearest;
  for (const Example& other : examples) {
    const bool like_tempo = std::abs(other.bpm - own.bpm) < kLikeTempo * own.bpm;
    if (other.fold != own.fold && !(other_tempos && like_tempo))
      nearest.push_back({RhythmDistance(own.spectrum, other.spectrum, coefficients), other.label});
  }
  std::ranges::sort(nearest, {}, &RhythmNeighbor::distance);
  return nearest;
}

void PrintAccuracies(const std::vector<Example>& examples, bool other_tempos) {
  fmt::print("\n{} tracks, {}. Right, %:\n\n| K | {} |\n|---|---|---|---|---|---|---|\n",
             examples.size(), other_tempos ? "by neighbors of other tempos" : "by all neighbors",
             fmt::join(kNeighbors, " | "));
  for (const int coefficients : kCoefficients) {
    std::array<double, kNeighbors.size()> percent{};
    for (const Example& own : examples) {
      const auto nearest = NeighborsOf(own, examples, coefficients, other_tempos);
      for (size_t i = 0; i < kNeighbors.size() && !nearest.empty(); ++i) {
        if (VoteOnRhythm(nearest, kNeighbors[i]).label == own.label)
          percent[i] += 100.0 / examples.size();
      }
    }
    fmt::print("| C = {} | {:.1f} |\n", coefficients, fmt::join(percent, " | "));
  }
}

void Run(const std::vector<std::string>& folders) {
  std::vector<Example> examples;
  const InputJob job{.work =
                         [&](const Input& input) {
                           return Outcome{[&, example = ExampleOf(input.path, folders)] {
                             examples.push_back(example);
                           }};
                         },
                     .print_failure =
                         [](const Input& input, const std::string& error) {
                           PrintMessage("left out " + input.path + ": " + error);
                         }};
  RunInputs(ExpandPaths({folders[0]}, PrintMessage), job);
  std::map<std::string, std::vector<double>> tempos;
  for (const Example& example : examples) tempos[example.label].push_back(example.bpm);
  if (tempos.size() < 2)
    throw InvalidInput("the folder needs a folder for each of 2 or more classes");
  DealFolds(examples);
  PrintAccuracies(examples, /*other_tempos=*/false);
  for (const auto& [label, bpms] : tempos) {
    if (std::ranges::max(bpms) > kOneTempo * std::ranges::min(bpms)) continue;
    fmt::print("\n{} is left out below, since its tempos lie within 5%.\n", label);
    std::erase_if(examples, [&name = label](const Example& one) { return one.label == name; });
  }
  PrintAccuracies(examples, /*other_tempos=*/true);
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 1, "rhythm_classes FOLDER [TEMPO_FOLDER]",
                                 barkprint::Run);
}
