#include <nlohmann/json.hpp>

#include "client/cli/interrupt.h"
#include "client/cli/output_file.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/output/printer.h"
#include "client/pictures/atom_plot.h"
#include "core/audio/audio_writer.h"
#include "core/audio/following_reader.h"
#include "core/base/text.h"
#include "core/fingerprint/kernels.h"
#include "core/pursuit/atom_decoder.h"
#include "core/pursuit/atom_encoder.h"
#include "core/pursuit/pursuit.h"
#include "core/sound/sound_file.h"

namespace barkprint::inline commands {
namespace {

constexpr double kAtomsPerSecond = 2000;

struct AtomsOptions {
  std::string path;
  std::string output;
  int quality = kUsualAtomQuality;
  double start = 0;
  double seconds = 10;
};

// Commits the file that `write` fills, and gives its errors the input's name.
void Convert(const AtomsOptions& options, const std::function<void(DraftFile&)>& write) {
  CheckNotInput(options.output, options.path);
  DraftFile file = OpenOutput(options.output);
  try {
    write(file);
  } catch (const Error& error) {
    throw error.code() == ErrorCode::kInvalidInput
        ? InvalidInput(options.path + ": " + error.what())
        : error;
  }
  file.Commit();
}

bool RunEncode(const CommonOptions& common, const AtomsOptions& options) {
  int64_t bytes = 0;
  double samples = 0;
  double seconds = 0;
  Convert(options, [&](DraftFile& file) {
    const std::unique_ptr<FileSource> source =
        FileSource::OpenSeekable(options.path, StopRequested);
    ChannelReader reader(*source);
    AtomEncoder encoder({.sample_rate = reader.sample_rate(),
                         .channels = reader.channels(),
                         .speakers = reader.speakers()},
                        options.quality, [&](std::string_view more) {
                          bytes += std::ssize(more);
                          file.Write(more);
                        });
    for (auto frames = reader.Next(); !frames.empty(); frames = reader.Next()) {
      samples += static_cast<double>(frames.size());
      encoder.Push(frames);
    }
    encoder.Finish();
    seconds = samples / reader.channels() / reader.sample_rate();
  });
  const double ratio = 2 * samples / static_cast<double>(bytes);  // To PCM of 16 bits.
  const double kilobits = static_cast<double>(bytes) / 125 / seconds;
  PrintRow(common.output,
           {{"output", options.output},
            {"bytes", bytes},
            {"kilobits_per_second", Value::Number(kilobits, 1)},
            {"ratio", Value::Number(ratio, 1)}},
           {{"OUTPUT", "output"},
            {"BYTES", "bytes"},
            {"KBIT/S", "kilobits_per_second"},
            {"RATIO", "ratio"}});
  return true;
}

bool RunDecode(const CommonOptions& /*common*/, const AtomsOptions& options) {
  Convert(options, [&](const DraftFile& file) {
    const std::unique_ptr<FileSource> source = FileSource::Open(options.path, StopRequested);
    const AtomFileSource read = std::bind_front(&ByteSource::Read, source.get());
    const AtomFileHeader header = ReadAtomHeader(read);
    AudioWriter writer(
        {options.output, file.draft_path(), header.sample_rate, header.channels, header.speakers});
    DecodeAtoms(read, header, std::bind_front(&AudioWriter::Push, &writer));
    writer.Finish();
  });
  return true;
}

bool RunPlot(const CommonOptions& /*common*/, const AtomsOptions& options) {
  Convert(options, [&](DraftFile& output) {
    SoundFile file(options.path, StopRequested);
    FollowingReader reader = file.Follow();
    const int rate = reader.sample_rate();
    auto to_skip = static_cast<size_t>(options.start * rate);
    const auto wanted = static_cast<size_t>(options.seconds * rate);
    std::vector<float> samples;
    for (auto more = reader.Next(); !more.empty() && samples.size() < wanted;
         more = reader.Next()) {
      const size_t skipped = std::min(to_skip, more.size());
      to_skip -= skipped;
      std::ranges::copy(more.subspan(skipped), std::back_inserter(samples));
    }
    samples.resize(std::min(wanted, samples.size()));
    if (samples.empty()) throw InvalidInput("it ends before --start");
    if (!AllWithin(samples.data(), samples.size(), 1000))
      throw InvalidInput("it holds samples that are no numbers, or far beyond full scale");
    const auto most_atoms =
        static_cast<size_t>(kAtomsPerSecond * static_cast<double>(samples.size()) / rate) + 1;
    const std::vector<Atom> atoms =
        Decompose(samples, {.left_share = 0.0005, .most_atoms = most_atoms}).atoms;
    output.Write(AtomPlot({atoms, rate, std::ssize(samples), options.start},
                          ToUtf8(std::filesystem::path(options.path).filename().string())));
  });
  return true;
}

Arguments Files(AtomsOptions& options, const std::string& input, const std::string& type_name) {
  return {RequiredArgument("PATH", options.path, input, ""),
          RequiredArgument("-o,--output", options.output, "The file to write", type_name)};
}

Arguments EncodeArguments(AtomsOptions& options) {
  return Files(options, "An audio file", "FILE.bpa") +
         Arguments{{.names = "--quality",
                    .target = &options.quality,
                    .help = "From 1 for the smallest file to 10 (default: 5)",
                    .range = {{1, 10}}}};
}

Arguments PlotArguments(AtomsOptions& options) {
  return Files(options, "An audio file", "FILE.svg") +
         Arguments{{.names = "--start",
                    .target = &options.start,
                    .help = "The second to start at (default: 0)",
                    .range = {{0, 1e7}}},
                   {.names = "--seconds",
                    .target = &options.seconds,
                    .help = "How many seconds to draw, up to 60 (default: 10)",
                    .range = {{0.01, 60}}}};
}

}  // namespace

CommandSpec AtomsCommand() {
  const std::string encode = "atoms encode piano.flac --output piano.bpa";
  return {
      .name = "atoms",
      .help = "Code or draw audio as Gabor atoms, without a server",
      .example = encode,
      .subcommands = {
          DefineCommand({"encode", "Compress audio, with loss", encode}, RunEncode,
                        EncodeArguments),
          DefineCommand(
              {"decode", "Make audio of a .bpa file", "atoms decode piano.bpa --output piano.wav"},
              RunDecode,
              [](AtomsOptions& options) { return Files(options, "A .bpa file", "FILE.wav"); }),
          DefineCommand({"plot", "Draw the time-frequency distribution",
                         "atoms plot piano.flac --output piano.svg"},
                        RunPlot, PlotArguments)}};
}

}  // namespace barkprint::inline commands
