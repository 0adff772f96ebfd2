#include <map>
#include <nlohmann/json.hpp>

#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/genre_model.h"
#include "client/input/inputs.h"
#include "client/input/sound_file.h"
#include "client/output/printer.h"
#include "client/cli/terminal.h"
#include "core/audio/audio_reader.h"
#include "core/base/text.h"
#include "core/describe/describing_fingerprinter.h"
#include "core/describe/tempo.h"
#include "core/fingerprint/silence.h"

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

Printer::Layout LayoutOf(bool with_class) {
  Printer::Layout layout{
      .table = {{"SOURCE"}, {"LENGTH", true}, {"KIND"}, {"MUSIC", true}, {"BPM", true}},
      .csv = {{"source"},
              {"kind"},
              {"tempo_bpm", true},
              {"class"},
              {"class_probability", true},
              {"duration_seconds", true}}};
  if (with_class) layout.table.insert(layout.table.end(), {{"CLASS"}, {"PROBABILITY", true}});
  for (const auto& [sound, name] : kSoundNames)
    layout.csv.push_back({std::string(name) + "_seconds", true});
  layout.csv.insert(layout.csv.end(), {{"warning"}, {"error"}});
  return layout;
}

// With an `error`, the description is empty.
void Print(Printer& printer, bool with_class, const Input& input, const Description& found,
           const std::string& error) {
  if (const std::string note = JoinWarnings(found.warning, error); !note.empty())
    PrintMessage(input.path + ": " + note);
  const bool classed = !found.genre.empty();
  Json json = {{"source", ToUtf8(input.path)}, {"kind", TextOrNull(found.Kind())}};
  Row csv = {input.path, found.Kind()};
  const auto add_number = [&](const std::string& key, bool known, double value, int digits) {
    json[key] = known ? Json(Rounded(value, digits)) : Json();
    csv.push_back(known ? NumberText(value, digits) : "");
  };
  const auto add_text = [&](const std::string& key, const std::string& text) {
    json[key] = TextOrNull(text);
    csv.push_back(text);
  };
  add_number("tempo_bpm", found.tempo.has_value(), found.tempo.value_or(0), 1);
  add_text("class", found.genre);
  add_number("class_probability", classed, found.probability, 3);
  add_number("duration_seconds", error.empty(), found.seconds, 2);
  for (const auto& [sound, name] : kSoundNames)
    add_number(std::string(name) + "_seconds", error.empty(), found.SecondsOf(sound), 2);
  add_text("warning", found.warning);
  add_text("error", error);
  printer.PrintJson(json);
  printer.PrintCsv(csv);
  if (!error.empty()) return;

  const auto percent = [](double share) { return NumberText(100 * share, 0) + "%"; };
  Row table = {input.path, ClockText(found.seconds), found.Kind(),
               percent(found.SecondsOf(Sound::kMusic) / found.seconds),
               found.tempo ? NumberText(*found.tempo, 0) : ""};
  if (with_class)
    table.insert(table.end(), {found.genre, classed ? percent(found.probability) : ""});
  printer.PrintTable(std::move(table));
}

bool RunDescribe(const CommonOptions& common, const DescribeOptions& options) {
  std::optional<GenreModel> model;
  if (!options.model.empty()) model = ReadGenreModel(options.model);
  Printer printer(common.format, LayoutOf(model.has_value()));
  const auto print = [&](const Input& input, const Description& found, const std::string& error) {
    Print(printer, model.has_value(), input, found, error);
  };
  const auto describe = [&](const Input& input) {
    SoundFile file(input.path);
    const Description found =
        file.is_fingerprint() ? DescribeFingerprint(file) : DescribeAudio(file, model);
    return Outcome{[&, found] { print(input, found, ""); }};
  };
  return RunInputs(
      ExpandPaths(options.paths),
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
