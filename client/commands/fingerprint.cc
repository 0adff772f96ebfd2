#include <nlohmann/json.hpp>

#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/inputs.h"
#include "client/input/sound_file.h"
#include "client/cli/output_file.h"
#include "client/output/printer.h"
#include "client/cli/terminal.h"
#include "core/base/text.h"
#include "core/fingerprint/frame.h"

namespace barkprint::inline commands {
namespace {

struct FingerprintFileOptions {
  std::vector<std::string> paths;
  std::string output;
  bool wide = false;
};

constexpr int kShareDigits = 8;

struct Summary {
  std::vector<Frame> frames;
  double seconds = 0;
  std::string hash;
  std::string warning;
};

Summary Summarize(const FingerprintFileOptions& options, const Input& input) {
  SoundFile file(input.path);
  std::optional<OutputFile> output;
  if (!options.output.empty()) output.emplace(options.output);
  if (output) file.DescribePieces();
  BpfWriter writer;
  Summary summary;
  AudioDetails details =
      file.ReadPieces({.pitch_variants = options.wide}, /*hash=*/true, [&](const Piece& piece) {
        if (piece.features.frame) summary.frames.push_back(*piece.features.frame);
        summary.seconds = TicksToSeconds(piece.end_tick());
        if (!output) return;
        writer.Add(piece);
        output->Write(writer.Take());
      });
  if (output) {
    writer.Finish(details);
    output->Write(writer.Take());
    output->Commit();
  }
  summary.hash = details[kAudioHashKey];
  summary.warning = file.warning();
  return summary;
}

// With an `error`, the summary is empty.
void Print(Printer& printer, const Input& input, const Summary& summary, const std::string& error) {
  if (const std::string note = JoinWarnings(summary.warning, error); !note.empty()) {
    PrintMessage(input.path + ": " + note);
  }
  if (printer.format() == Format::kTable) {
    if (!error.empty()) return;
    return printer.PrintTable({input.path, ClockText(summary.seconds),
                               std::to_string(summary.frames.size()), summary.hash});
  }
  Json frames = Json::array();
  for (size_t frame = 0; frame < summary.frames.size(); ++frame) {
    const FrameValues shares = FrameShares(summary.frames[frame]);
    Json bands;
    for (size_t band = 0; band < kBands; ++band) {
      Row row = {input.path, std::to_string(frame), std::to_string(band + 1)};
      for (const float share : std::span(shares).subspan(band * kScales, kScales)) {
        printer.format() == Format::kCsv ? row.push_back(NumberText(share, kShareDigits))
                                         : bands[band].push_back(Rounded(share, kShareDigits));
      }
      printer.PrintCsv(row);
    }
    frames.push_back(std::move(bands));
  }
  printer.PrintJson({{"source", ToUtf8(input.path)},
                     {"duration_seconds", Rounded(summary.seconds, 3)},
                     {"audio_sha256", TextOrNull(summary.hash)},
                     {"warning", TextOrNull(summary.warning)},
                     {"error", TextOrNull(error)},
                     {"frames", std::move(frames)}});
}

bool RunFingerprint(const CommonOptions& common, const FingerprintFileOptions& options) {
  const InputList list = ExpandPaths(options.paths);
  if (!options.output.empty()) {
    if (list.inputs.size() != 1) throw WrongUsage("--output needs exactly one input file");
    CheckNotInput(options.output, list.inputs[0].path);
  }
  Printer::Layout layout{
      .table = {{"SOURCE"}, {"LENGTH", true}, {"FRAMES", true}, {"AUDIO SHA-256"}},
      .csv = {{"source"}, {"frame", true}, {"band", true}}};
  for (int scale = 1; scale <= kScales; ++scale)
    layout.csv.push_back({"scale_" + std::to_string(scale), true});
  Printer printer(common.format, layout);
  return RunInputs(
      list, {.work =
                 [&](const Input& input) {
                   return Outcome{[&, summary = Summarize(options, input)] {
                     Print(printer, input, summary, "");
                   }};
                 },
             .print_failure = [&](const Input& input,
                                  const std::string& error) { Print(printer, input, {}, error); }});
}

}  // namespace

CommandSpec FingerprintCommand() {
  return DefineCommand(
      {"fingerprint", "Print or save a fingerprint, without a server",
       "fingerprint song.flac --output song.bpf"},
      RunFingerprint, [](FingerprintFileOptions& options) {
        return Arguments{
            PathsArgument(options.paths),
            {"-o,--output", &options.output, "Save it, to ingest or identify later", "FILE.bpf"},
            {"--wide", &options.wide, "Also save the pitch variants that identify --wide uses"}};
      });
}

}  // namespace barkprint::inline commands
