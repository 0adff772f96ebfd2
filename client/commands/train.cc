#include <fmt/core.h>

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>

#include "client/cli/input_runner.h"
#include "client/cli/interrupt.h"
#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/input/genre_model.h"
#include "client/input/inputs.h"
#include "client/output/printer.h"
#include "core/audio/audio_reader.h"
#include "core/base/text.h"
#include "core/sound/sound_file.h"

namespace barkprint::inline commands {
namespace {

struct TrainOptions {
  std::vector<std::string> folders;
  std::string output;
  std::string features = "cmm";
  int shuffles = 50;
};

namespace fs = std::filesystem;

using Folders = std::map<std::string, std::vector<std::string>>;  // By class.

std::string ClassName(const fs::path& folder) {
  const fs::path whole = fs::absolute(folder).lexically_normal();
  return Normalized((whole.has_filename() ? whole : whole.parent_path()).filename().string());
}

Folders FoldersOf(const std::vector<std::string>& typed) {
  Folders folders;
  for (const std::string& path : typed) {
    std::error_code error;
    if (!fs::is_directory(path, error)) throw InvalidInput(path + " is not a folder");
    if (typed.size() > 1) {
      folders[ClassName(path)].push_back(path);
      continue;
    }
    for (fs::directory_iterator entry(path, error), end; entry != end; entry.increment(error)) {
      const std::string name = ClassName(entry->path());
      std::error_code unreadable;
      if (entry->is_directory(unreadable) && !name.starts_with('.') && name != "__MACOSX")
        folders[name].push_back(entry->path());
    }
    if (error) throw InvalidInput(fmt::format("cannot read {}: {}", path, error.message()));
  }
  if (folders.size() < 2)
    throw WrongUsage(
        "give a folder for each of two or more classes, or the folder that holds them");
  return folders;
}

std::vector<double> FeaturesOf(const std::string& path, const FeatureKind& kind) {
  SoundFile file(path, StopRequested);
  if (file.is_fingerprint()) throw InvalidInput("a fingerprint tells no genre; give its audio");
  AudioReader reader = file.Decode();
  ClassFeatures features(reader.sample_rate(), kind);
  for (auto samples = reader.Next(); !samples.empty(); samples = reader.Next())
    features.Push(samples);
  return features.Finish();
}

// Returns whether every file could be read.
bool ReadExamples(const Folders& folders, const FeatureKind& kind, Examples& examples) {
  InputList list;
  std::vector<size_t> labels;
  for (const auto& [name, paths] : folders) {
    const InputList members = ExpandPaths(paths, PrintMessage);
    list.inputs.insert(list.inputs.end(), members.inputs.begin(), members.inputs.end());
    list.skipped += members.skipped;
    labels.resize(list.inputs.size(), examples.size());
    examples.emplace_back();
  }
  // A copy would be tested on itself.
  std::map<std::vector<double>, std::string> seen;
  const auto measure = [&](const Input& input) {
    return Outcome{[&, features = FeaturesOf(input.path, kind)] {
      const auto [first, is_new] = seen.emplace(features, input.path);
      is_new ? examples[labels[&input - list.inputs.data()]].push_back(features)
             : PrintMessage(fmt::format("{}: left out as a copy of {}", input.path, first->second));
    }};
  };
  return RunInputs(
      list, {.work = measure, .print_failure = [](const Input& input, const std::string& error) {
               PrintMessage(input.path + ": left out: " + error);
             }});
}

void PrintConfusion(const Output& output, const std::vector<std::string>& classes,
                    const Examples& examples, const Confusion& confusion) {
  TableLayout table = {{"CLASS", "class|mean"}, {"FILES", "files"}, {"RIGHT", "accuracy", 0, 1}};
  for (size_t i = 0; i < classes.size(); ++i)
    table.push_back({"AS " + classes[i], std::to_string(i), 0, 1});
  const auto row_of = [&](const std::string& name, size_t files, double accuracy,
                          const std::vector<double>& answers) {
    Row row = {{"class", name},
               {InTables("mean"), "(mean)"},
               {"files", files},
               {"accuracy", Value::Share(accuracy)}};
    Json taken_for = Json::object();
    for (size_t i = 0; i < classes.size(); ++i) {
      const Value share = Value::Share(answers.empty() ? 0 : answers[i]).If(!answers.empty());
      if (share.known()) taken_for[classes[i]] = share.ToJson();
      row.Add(InSheets("as_" + classes[i]), share).Add(InTables(std::to_string(i)), share);
    }
    row.Add(InJson("taken_for"), Value::Structured(taken_for));
    return row;
  };
  Printer printer(output, row_of("", 0, 0, {}), table);
  size_t files = 0;
  double accuracy = 0;
  for (size_t i = 0; i < classes.size(); ++i) {
    printer.Print(row_of(classes[i], examples[i].size(), confusion[i][i], confusion[i]));
    files += examples[i].size();
    accuracy += confusion[i][i] / static_cast<double>(classes.size());
  }
  printer.Print(row_of("", files, accuracy, {}));
}

bool RunTrain(const CommonOptions& common, const TrainOptions& options) {
  const Folders folders = FoldersOf(options.folders);
  // Opened first, so that a wrong path costs no wait.
  const std::unique_ptr<DraftFile> output = OpenOutputIfNamed(options.output);
  GenreModel model{.features = FeatureKind::Named(options.features)};
  Examples examples;
  const bool handled = ReadExamples(folders, model.features, examples);
  if (StopRequested()) return false;
  for (const auto& [name, paths] : folders) {
    if (const size_t files = examples[model.classes.size()].size(); files < kFolds) {
      throw InvalidInput(fmt::format(
          "each class needs at least {} usable recordings, and {} has {}", kFolds, name, files));
    }
    model.classes.push_back(name);
  }
  PrintConfusion(common.output, model.classes, examples,
                 CrossValidate(examples, options.shuffles, model.features.parts));
  if (!output) return handled;
  model.discriminant = Discriminant::Train(examples, model.features.parts);
  output->Write(GenreModelText(model));
  output->Commit();
  return handled;
}

Arguments TrainArguments(TrainOptions& options) {
  return {{.names = "FOLDER",
           .target = &options.folders,
           .help = "A folder of recordings for each class, or one folder that holds those",
           .required = true},
          {"-o,--output", &options.output, "Write the model here, for describe --model", "FILE"},
          {.names = "--features",
           .target = &options.features,
           .help = "What the classes are told by (default: cmm; all is the best, and the slowest)",
           .choices = {"cmm", "cmrare", "mfcc", "octaves", "tfm", "all"}},
          {.names = "--shuffles",
           .target = &options.shuffles,
           .help = "How often to repeat the cross-validation (default: 50)",
           .range = {{1, 1000}}}};
}

}  // namespace

CommandSpec TrainCommand() {
  return DefineCommand({"train", "Learn genres from folders named by class, and test the result",
                        "train genres/ --output genres.json"},
                       RunTrain, TrainArguments);
}

}  // namespace barkprint::inline commands
