#include <nlohmann/json.hpp>

#include "client/cli/input_runner.h"
#include "client/cli/interrupt.h"
#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/inputs.h"
#include "client/output/printer.h"
#include "core/base/text.h"
#include "core/fingerprint/frame.h"
#include "core/sound/sound_file.h"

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
  SoundFile file(input.path, StopRequested);
  const std::unique_ptr<DraftFile> output = OpenOutputIfNamed(options.output);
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

// A sheet has one for each band of each frame.
Row BandRow(const std::string& path, size_t frame, size_t band, const FrameValues& shares) {
  Row row = {{"source", path}, {"frame", frame}, {"band", band + 1}};
  for (size_t scale = 0; scale < kScales; ++scale)
    row.Add("scale_" + std::to_string(scale + 1),
            Value::Number(shares[band * kScales + scale], kShareDigits));
  return row;
}

Row SummaryRow(const std::string& path, const Summary& summary, const std::string& error,
               const Json& frames) {
  return {{"source", path},
          {"duration_seconds", Value::Seconds(summary.seconds, 3)},
          {"audio_sha256", summary.hash},
          {"warning", summary.warning},
          {"error", error},
          {InTables("frames"), summary.frames.size()},
          {InJson("frames"), Value::Structured(frames)}};
}

// With an `error`, the summary is empty.
void Print(Printer& printer, const Input& input, const Summary& summary, const std::string& error) {
  TellOf(input, summary.warning, error);
  const Output& output = printer.output();
  Json frames = Json::array();
  for (size_t frame = 0; frame < summary.frames.size() && !output.is_table(); ++frame) {
    const FrameValues shares = FrameShares(summary.frames[frame]);
    Json& bands = frames.emplace_back();
    for (size_t band = 0; band < kBands && output.is_sheet(); ++band)
      printer.Print(BandRow(input.path, frame, band, shares));
    for (size_t i = 0; i < shares.size() && !output.is_sheet(); ++i)
      bands[i / kScales].push_back(Rounded(shares[i], kShareDigits));
  }
  if (!output.is_sheet() && (error.empty() || !output.is_table()))
    printer.Print(SummaryRow(input.path, summary, error, frames));
}

bool RunFingerprint(const CommonOptions& common, const FingerprintFileOptions& options) {
  const InputList list = ExpandPaths(options.paths, PrintMessage);
  if (!options.output.empty()) {
    if (list.inputs.size() != 1) throw WrongUsage("--output needs exactly one input file");
    CheckNotInput(options.output, list.inputs[0].path);
  }
  const TableLayout table = {{"SOURCE", "source"},
                             {"LENGTH", "duration_seconds"},
                             {"FRAMES", "frames"},
                             {"AUDIO SHA-256", "audio_sha256"}};
  Printer printer = common.output.is_sheet()
                        ? Printer(common.output, BandRow("", 0, 0, {}), {})
                        : Printer(common.output, SummaryRow("", {}, "", {}), table);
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
