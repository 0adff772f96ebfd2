#include <map>
#include <nlohmann/json.hpp>

#include "client/cli/input_runner.h"
#include "client/cli/interrupt.h"
#include "client/cli/terminal.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/genre_model.h"
#include "client/input/inputs.h"
#include "client/output/printer.h"
#include "core/audio/audio_reader.h"
#include "core/base/text.h"
#include "core/describe/describing_fingerprinter.h"
#include "core/describe/tempo.h"
#include "core/fingerprint/silence.h"
#include "core/sound/sound_file.h"

namespace barkprint::inline commands {
namespace {

struct DescribeOptions {
  std::vector<std::string> paths;
  std::string model;
};

constexpr std::array<std::pair<Sound, const char*>, 4> kSoundNames = {
    {{Sound::kMusic, "music"},
     {Sound::kSpeech, "speech"},
     {Sound::kNoise, "noise"},
     {Sound::kSilence, "silence"}}};

// A file whose sounds are both this short and this small a part of it is silent but for a click.
constexpr double kClickSeconds = 2;
constexpr double kClickShare = 0.1;

struct Description {
  double seconds = 0;
  std::map<Sound, double> seconds_of;
  std::optional<double> tempo;
  std::string genre;
  double probability = 0;
  std::string warning;

  void Add(const Piece& piece) {
    const double length = TicksToSeconds(piece.ticks);
    seconds += length;
    const auto sound = piece.level_db < kSilenceDb ? Sound::kSilence : piece.sound;
    if (sound) seconds_of[*sound] += length;
  }

  double SecondsOf(Sound sound) const {
    return seconds_of.contains(sound) ? seconds_of.at(sound) : 0;
  }

  // The sound that lasts longest, pauses aside. Empty if the pieces do not say.
  std::string Kind() const {
    const double audible = seconds - SecondsOf(Sound::kSilence);
    if (audible <= kClickSeconds && audible < kClickShare * seconds) return "silence";
    const auto* longest =
        std::ranges::max_element(kSoundNames.begin(), kSoundNames.end() - 1, {},
                                 [this](const auto& entry) { return SecondsOf(entry.first); });
    return SecondsOf(longest->first) > 0 ? longest->second : "";
  }
};

Description DescribeFingerprint(SoundFile& file) {
  Description description;
  file.ReadPieces({}, /*hash=*/false, [&](const Piece& piece) { description.Add(piece); });
  if (description.Kind().empty())
    throw InvalidInput("the fingerprint does not say what it sounds like; describe its audio");
  description.warning = "a fingerprint tells no tempo and no class";
  return description;
}

Description DescribeAudio(SoundFile& file, const std::optional<GenreModel>& model) {
  Description description;
  AudioReader reader = file.Decode();
  DescribingFingerprinter fingerprinter(reader.sample_rate(), {},
                                        [&](const Piece& piece) { description.Add(piece); });
  TempoEstimator tempo(reader.sample_rate());
  std::optional<ClassFeatures> genre;
  if (model) genre.emplace(reader.sample_rate(), model->features);
  for (auto samples = reader.Next(); !samples.empty(); samples = reader.Next()) {
    fingerprinter.Push(samples);
    tempo.Push(samples);
    if (genre) genre->Push(samples);
  }
  fingerprinter.Finish();
  if (description.Kind().empty()) throw InvalidInput("the audio is too short to describe");
  if (description.Kind() != "silence")
    description.tempo = tempo.Finish(description.Kind() == "music");
  description.warning = reader.warning();
  if (!model || !genre) return description;
  try {
    const Discriminant::Answer answer = model->discriminant.Classify(genre->Finish());
    description.genre = model->classes[answer.index];
    description.probability = answer.probability;
  } catch (const Error& error) {
    description.warning = JoinWarnings(description.warning, error.what());
  }
  return description;
}

// With an `error`, the description is empty.
Row DescriptionRow(const std::string& path, const Description& found, const std::string& error) {
  Row row = {
      {"source", path},
      {"kind", found.Kind()},
      {"tempo_bpm", Value::Number(found.tempo.value_or(0), 1).If(found.tempo.has_value())},
      {"class", found.genre},
      {"class_probability", Value::Share(found.probability, 3).If(!found.genre.empty())},
      {"duration_seconds", Value::Seconds(found.seconds).If(error.empty())},
      {InTables("music"),
       Value::Share(found.seconds > 0 ? found.SecondsOf(Sound::kMusic) / found.seconds : 0)}};
  for (const auto& [sound, name] : kSoundNames)
    row.Add(std::string(name) + "_seconds",
            Value::Seconds(found.SecondsOf(sound)).If(error.empty()));
  row.Add("warning", found.warning).Add("error", error);
  return row;
}

bool RunDescribe(const CommonOptions& common, const DescribeOptions& options) {
  std::optional<GenreModel> model;
  if (!options.model.empty()) model = ReadGenreModel(options.model);
  TableLayout table = {{"SOURCE", "source"},
                       {"LENGTH", "duration_seconds"},
                       {"KIND", "kind"},
                       {"MUSIC", "music"},
                       {"BPM", "tempo_bpm", 0, 0}};
  if (model) table.insert(table.end(), {{"CLASS", "class"}, {"PROBABILITY", "class_probability"}});
  Printer printer(common.output, DescriptionRow("", {}, ""), table);
  const auto print = [&](const Input& input, const Description& found, const std::string& error) {
    TellOf(input, found.warning, error);
    if (error.empty() || !common.output.is_table())
      printer.Print(DescriptionRow(input.path, found, error));
  };
  const auto describe = [&](const Input& input) {
    SoundFile file(input.path, StopRequested);
    const Description found =
        file.is_fingerprint() ? DescribeFingerprint(file) : DescribeAudio(file, model);
    return Outcome{[&, found] { print(input, found, ""); }};
  };
  return RunInputs(
      ExpandPaths(options.paths, PrintMessage),
      {.work = describe, .print_failure = [&](const Input& input, const std::string& error) {
         print(input, {}, error);
       }});
}

Arguments DescribeArguments(DescribeOptions& options) {
  return {PathsArgument(options.paths),
          {"--model", ExistingFile("--model", options.model),
           "Also name the class, by this model from barkprint train", "FILE"}};
}

}  // namespace

CommandSpec DescribeCommand() {
  return DefineCommand({"describe", "Tell music, speech, noise and silence, with tempo and genre",
                        "describe ~/Music --model genres.json"},
                       RunDescribe, DescribeArguments);
}

}  // namespace barkprint::inline commands
