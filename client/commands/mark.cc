#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include "client/cli/input_runner.h"
#include "client/cli/interrupt.h"
#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/inputs.h"
#include "client/input/marked_file.h"
#include "client/output/printer.h"
#include "core/audio/audio_writer.h"
#include "core/base/mark_id.h"
#include "core/base/text.h"
#include "core/fingerprint/fingerprinter.h"
#include "core/tags/all_tags.h"

namespace barkprint::inline commands {
namespace {

constexpr double kSecondsToSurviveRadio = 8;

struct MarkOptions {
  std::string path;
  std::vector<std::string> paths;
  std::string id;
  std::string key_path;
  std::string output;
  std::string original;
  std::string method_name;
  double strength = 1;

  MarkMethod method() const {
    if (method_name == "imf") return MarkMethod::kImf;
    return method_name == "chirp" ? MarkMethod::kChirp : MarkMethod::kLevels;
  }
};

// A lost key cannot be made again, so no file is replaced.
bool RunKey(const CommonOptions& /*common*/, const MarkOptions& options) {
  const std::string text = MarkKey::Random().Text();
  const int file = open(options.output.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file < 0 || write(file, text.data(), text.size()) != std::ssize(text) || fsync(file) != 0) {
    const std::string cause = std::generic_category().message(errno);
    if (file >= 0) unlink(options.output.c_str());
    throw Error(ErrorCode::kFailedPrecondition,
                fmt::format("cannot write {}: {}", options.output, cause));
  }
  close(file);
  SyncFolder(std::filesystem::absolute(options.output).parent_path());
  PrintMessage("keep a copy of " + options.output + ": without it, its marks cannot be read");
  return true;
}

// Returns its seconds.
double WriteMarked(const MarkOptions& options, const MarkKey& key, uint32_t id,
                   const std::string& draft) {
  const std::unique_ptr<FileSource> source = FileSource::OpenSeekable(options.path, StopRequested);
  ChannelReader reader(*source);
  CheckSampleRate(reader.sample_rate());
  if (reader.demuxer().audio_streams() > 1)
    PrintMessage(options.path + ": the copy has only the default one of its audio streams");
  AudioWriter writer(
      {options.output, draft, reader.sample_rate(), reader.channels(), reader.speakers(), &reader});
  const std::unique_ptr<Marker> marker = MakeMarker(
      options.method(), key, {id, options.strength, reader.sample_rate(), reader.channels()},
      std::bind_front(&AudioWriter::Push, &writer));
  double samples = 0;
  for (auto frames = reader.Next(); !frames.empty(); frames = reader.Next()) {
    samples += static_cast<double>(frames.size());
    marker->Push(frames);
  }
  marker->Finish();
  writer.Finish();
  CompleteTags(*source, draft);
  return samples / reader.channels() / reader.sample_rate();
}

double SecondsMarked(const std::vector<Mark>& marks, uint32_t id) {
  double seconds = 0;
  for (const Mark& mark : marks) {
    if (mark.id != id)
      throw InvalidInput("it already has the mark " + MarkIdText(mark.id) + ": mark the original");
    seconds += mark.end_seconds - mark.start_seconds;
  }
  return seconds;
}

std::string WarningOf(double marked, double whole) {
  if (marked < kSecondsToSurviveRadio)
    return fmt::format("only {:.1f} s of it carry the mark, which may not survive broadcasting",
                       marked);
  return marked < whole / 2
             ? fmt::format("only {:.0f} of its {:.0f} s carry the mark", marked, whole)
             : "";
}

bool RunAdd(const CommonOptions& common, const MarkOptions& options) {
  const std::optional<uint32_t> id = MarkIdIn(options.id);
  if (!id) throw WrongUsage("--id takes up to 8 hex digits");
  if (options.path == "-") throw WrongUsage("mark add reads its input twice, so it needs a file");
  CheckNotInput(options.output, options.path);
  CheckNotInput(options.output, options.key_path);
  const MarkKey key = ReadMarkKey(options.key_path, PrintMessage);
  DraftFile file = OpenOutput(options.output);
  double seconds = 0;
  double marked = 0;
  try {
    if (options.method() == MarkMethod::kLevels)
      SecondsMarked(MarksInFile(options.path, key, StopRequested).marks, *id);
    seconds = WriteMarked(options, key, *id, file.draft_path());
    marked = std::min(seconds, SecondsMarked(MarksInFile(file.draft_path(), key, StopRequested,
                                                         options.method(), options.path)
                                                 .marks,
                                             *id));
    if (marked == 0)
      throw InvalidInput(
          "it is too short or too sparse to carry the mark, which could not be read back");
  } catch (const Error& error) {
    throw Error(error.code(), options.path + ": " + error.what());
  }
  file.Commit();
  const std::string warning = WarningOf(marked, seconds);
  PrintRow(common.output,
           {{"source", options.path},
            {"output", options.output},
            {"id", MarkIdText(*id)},
            {"duration_seconds", Value::Seconds(seconds, 3)},
            {"marked_seconds", Value::Seconds(marked)},
            {"warning", warning}},
           {{"ID", "id"},
            {"LENGTH", "duration_seconds"},
            {"MARKED", "marked_seconds"},
            {"OUTPUT", "output"}});
  if (!warning.empty()) PrintMessage(options.path + ": " + warning);
  return true;
}

Row MarksRow(const std::string& path, const std::vector<Mark>& marks, const std::string& error) {
  const auto row_of = [](const Mark& mark) {
    return Row{{"id", MarkIdText(mark.id)},
               {"start_seconds", Value::Seconds(mark.start_seconds)},
               {"end_seconds", Value::Seconds(mark.end_seconds)},
               {"confidence", Value::Number(mark.confidence, 6)}};
  };
  std::vector<Row> rows;
  std::ranges::transform(marks, std::back_inserter(rows), row_of);
  Row row = {{"source", path}, {InTables("none"), "no mark"}};
  row.NestEach("marks", std::move(rows), row_of({})).Add("error", error);
  return row;
}

void PrintMarks(Printer& printer, const Input& input, const std::vector<Mark>& marks,
                const std::string& error) {
  if (error.empty() || !printer.output().is_table())
    printer.Print(MarksRow(input.path, marks, error));
  TellOf(input, "", error);
}

bool RunRead(const CommonOptions& common, const MarkOptions& options) {
  if ((options.method() == MarkMethod::kImf) == options.original.empty())
    throw WrongUsage("--method imf needs --original, and no other method takes it");
  const MarkKey key = ReadMarkKey(options.key_path, PrintMessage);
  Printer printer(common.output, MarksRow("", {}, ""),
                  {{"SOURCE", "source"},
                   {"MARK", "id|none"},
                   {"FROM", "start_seconds"},
                   {"TO", "end_seconds"}});
  const auto work = [&](const Input& input) {
    return Outcome{[&, read = MarksInFile(input.path, key, StopRequested, options.method(),
                                          options.original)] {
      PrintMarks(printer, input, read.marks, "");
      if (!read.warning.empty()) PrintMessage(input.path + ": " + read.warning);
    }};
  };
  return RunInputs(
      ExpandPaths(options.paths, PrintMessage),
      {.work = work, .print_failure = [&](const Input& input, const std::string& error) {
         PrintMarks(printer, input, {}, error);
       }});
}

Arguments KeyAndMethod(MarkOptions& options) {
  return {RequiredArgument("--key", options.key_path, "The secret key", "FILE"),
          {.names = "--method",
           .target = &options.method_name,
           .help = "Only the default, levels, survives broadcasting",
           .choices = {"levels", "imf", "chirp"}}};
}

Arguments AddArguments(MarkOptions& options) {
  return Arguments{
             RequiredArgument("PATH", options.path, "The audio file to mark", ""),
             RequiredArgument("--id", options.id, "What the mark says, in up to 8 hex digits",
                              "HEX"),
             RequiredArgument("-o,--output", options.output,
                              "The marked copy, in the format of its extension", "FILE"),
             {.names = "--strength",
              .target = &options.strength,
              .help = "Scales the mark: more is safer to read, and easier to hear (default: 1)",
              .range = {{0.1, 10}}}} +
         KeyAndMethod(options);
}

}  // namespace

CommandSpec MarkCommand() {
  const std::string add = "mark add spot.wav --id 2a --key mark.key --output agency.wav";
  return {.name = "mark",
          .help = "Add and read watermarks, without a server",
          .example = add,
          .subcommands = {
              DefineCommand({"key", "Make a secret key", "mark key --output mark.key"}, RunKey,
                            [](MarkOptions& options) {
                              return Arguments{RequiredArgument("-o,--output", options.output,
                                                                "A new file for it", "FILE")};
                            }),
              DefineCommand({"add", "Write a copy of a recording that carries an id", add}, RunAdd,
                            AddArguments),
              DefineCommand({"read", "Print the ids that audio carries",
                             "mark read aircheck.mp3 --key mark.key"},
                            RunRead, [](MarkOptions& options) {
                              return Arguments{PathsArgument(options.paths),
                                               {"--original", &options.original,
                                                "The unmarked file, for --method imf", "PATH"}} +
                                     KeyAndMethod(options);
                            })}};
}

}  // namespace barkprint::inline commands
