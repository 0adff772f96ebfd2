#include <fmt/format.h>

#include <atomic>
#include <nlohmann/json.hpp>
#include <set>

#include "barkprint/v1/barkprint.pb.h"
#include "client/cli/input_runner.h"
#include "client/cli/interrupt.h"
#include "client/cli/near_names.h"
#include "client/cli/terminal.h"
#include "client/cli/upload.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/delivery/deliveries.h"
#include "client/input/inputs.h"
#include "client/input/manifest.h"
#include "client/input/marked_file.h"
#include "client/remote/track_calls.h"
#include "client/results/match_rows.h"
#include "client/results/track_rows.h"
#include "core/base/isrc.h"
#include "core/base/mark_id.h"
#include "core/base/text.h"
#include "core/describe/rhythm.h"
#include "core/sound/sound_file.h"
#include "proto/track_sections.h"
#include "proto/track_text.h"

namespace barkprint::inline commands {
namespace {

struct IngestOptions {
  std::vector<std::string> paths;
  std::string manifest;
  std::string encoding;
  std::string mark_key_path;
  Details details;
  bool dry_run = false;
  bool describe = false;
  int most_mebibytes = 16384;
  // Of the rows that have no id. Two of them for one file are two tracks.
  std::set<std::string> isrcs;
};

// The audio is there already, but what the user says of it may have been corrected since.
v1::IngestResponse Duplicate(const Connection& connection, v1::Track stored, Details details) {
  const v1::Track given = TrackOf(details);
  std::erase_if(details, [&](const auto& detail) {
    const std::string& name = detail.first;
    return name == "id" || name == "source" || DetailOf(stored, name) == DetailOf(given, name);
  });
  v1::IngestResponse response;
  response.set_status(v1::IngestResponse::STATUS_DUPLICATE);
  if (!details.empty()) {
    stored = UpdateTrack(connection, stored.id(), details);
    response.set_warning("its audio was there already, and its details were updated");
    if (details.contains("isrc"))
      response.set_warning(JoinWarnings(response.warning(), IsrcWarning(stored.isrc())));
  }
  *response.mutable_track() = std::move(stored);
  return response;
}

// Gives the stored track the rhythm that `analyzer` heard, if any. Returns a note for the user.
std::string StoreRhythm(const Connection& connection, RhythmAnalyzer* analyzer,
                        v1::IngestResponse& response) {
  if (analyzer == nullptr) return "a fingerprint has no rhythm: --describe needs the audio";
  const RhythmDescription description = analyzer->Finish();
  if (!description.spectrum) return "it has no rhythm: it is under 4 s long, or steady";
  if (response.status() == v1::IngestResponse::STATUS_CHECKED) return "";
  v1::UpdateTrackRequest request;
  request.mutable_update_mask()->add_paths("rhythm");
  request.mutable_track()->set_id(response.track().id());
  v1::Rhythm& rhythm = *request.mutable_track()->mutable_rhythm();
  rhythm.set_version(kRhythmVersion);
  rhythm.set_spectrum(EncodeRhythm(*description.spectrum));
  if (description.tempo_bpm) rhythm.set_tempo_bpm(static_cast<float>(*description.tempo_bpm));
  *response.mutable_track() = connection.Call(v1::kUpdateTrack, request);
  return response.status() == v1::IngestResponse::STATUS_DUPLICATE ? "its rhythm was added" : "";
}

// Hashing is far quicker than decoding, so a second run only decodes what is new. But a first run
// would read every file twice, so after a few new files it stops asking, until one is a duplicate.
class DuplicateForecast {
 public:
  bool IsWorthAsking() const { return new_in_a_row_ < kEnoughNew; }

  void Count(const v1::IngestResponse& response) {
    if (response.status() == v1::IngestResponse::STATUS_DUPLICATE) {
      new_in_a_row_ = 0;
    } else {
      ++new_in_a_row_;
    }
  }

 private:
  static constexpr int kEnoughNew = 2;
  std::atomic<int64_t> new_in_a_row_ = 0;
};

// Whether the audio's own id has gone to another row of this run.
bool IsAnotherRows(const v1::Track& stored, const v1::Track& given, const IngestOptions& options) {
  return given.id().empty() && !given.isrc().empty() && given.isrc() != stored.isrc() &&
         options.isrcs.contains(stored.isrc());
}

v1::IngestResponse StoreAudio(const Connection& connection, const IngestOptions& options,
                              Input input, const DuplicateForecast& forecast, SoundFile& file) {
  Details details = input.details;
  details.insert(options.details.begin(), options.details.end());
  if (!options.encoding.empty()) details.merge(file.TagsInCodePage(options.encoding));
  details.emplace("source", ToUtf8(input.path));
  v1::IngestRequest request;
  *request.mutable_track() = TrackOf(details);
  request.set_validate_only(options.dry_run);

  const auto duplicate = [&](const v1::Track& stored) {
    if (!IsAnotherRows(stored, request.track(), options))
      return Duplicate(connection, stored, details);
    input.details["id"] = stored.id() + "-" + request.track().isrc();
    return StoreAudio(connection, options, input, forecast, file);
  };
  const bool ask = !options.dry_run && forecast.IsWorthAsking();
  if (const std::optional<std::string> hash = ask ? file.AudioHash() : std::nullopt) {
    const std::string& id = request.track().id();
    if (auto stored = FindLatestTrack(connection, id.empty() ? *hash : id);
        stored && stored->audio_sha256() == *hash && stored->searchable() &&
        SectionsLacking(*stored).empty()) {
      return duplicate(*stored);
    }
  }
  auto response = Upload(connection, v1::kIngest, request, file,
                         {.hash = true, .fingerprint = {.strengths = false}});
  if (response.status() == v1::IngestResponse::STATUS_DUPLICATE) {
    v1::IngestResponse known = duplicate(response.track());
    known.set_warning(JoinWarnings(response.warning(), known.warning()));
    return known;
  }
  response.set_warning(JoinWarnings(file.warning(), response.warning()));
  return response;
}

v1::IngestResponse UpdateDetails(const Connection& connection, const IngestOptions& options,
                                 const Input& input) {
  Details details = input.details;
  details.insert(options.details.begin(), options.details.end());
  v1::Track track = LookUpTrack(connection, input.path);
  v1::IngestResponse response;
  if (options.dry_run) {
    *response.mutable_track() = track;
    response.set_status(v1::IngestResponse::STATUS_CHECKED);
    return response;
  }
  response = Duplicate(connection.As(track.account()), track, details);
  if (!response.warning().empty()) response.set_status(v1::IngestResponse::STATUS_UPDATED);
  response.set_warning(details.contains("isrc") ? IsrcWarning(response.track().isrc()) : "");
  return response;
}

Input WithItsMark(Input input, const std::optional<MarkKey>& key) {
  if (!key || input.only_details) return input;
  if (input.path == "-") throw InvalidInput("--mark-key reads the input twice, so it needs a file");
  const std::vector<Mark> marks = MarksInFile(input.file(), *key, StopRequested).marks;
  if (marks.empty()) PrintMessage(input.path + ": it has no mark of this key");
  for (const Mark& mark : marks) {
    const std::string id = MarkIdText(mark.id);
    if (const auto [field, is_new] = input.details.emplace(kMarkField, id);
        MarkIdIn(field->second) != mark.id)
      throw InvalidInput(fmt::format("it has both the marks {} and {}", field->second, id));
  }
  return input;
}

v1::IngestResponse Ingest(const Connection& connection, const IngestOptions& options,
                          const Input& input, DuplicateForecast& forecast) {
  if (input.only_details) return UpdateDetails(connection, options, input);
  std::unique_ptr<RhythmAnalyzer> analyzer;
  SoundFile file(input.file(), StopRequested);
  if (options.describe) {
    file.Listen([&](std::span<const float> samples, int sample_rate) {
      if (!analyzer) analyzer = std::make_unique<RhythmAnalyzer>(sample_rate);
      analyzer->Push(samples);
    });
  }
  v1::IngestResponse response = StoreAudio(connection, options, input, forecast, file);
  forecast.Count(response);
  if (!options.describe || response.track().rhythm().version() == kRhythmVersion) return response;
  if (!analyzer && !file.is_fingerprint()) file.ReadSamples();
  const std::string note = StoreRhythm(connection, analyzer.get(), response);
  response.set_warning(JoinWarnings(response.warning(), note));
  return response;
}

class IngestPrinter {
 public:
  explicit IngestPrinter(const Output& output)
      : printer_(output, RowOf("", {}, ""),
                 {{"STATUS", "status"},
                  {"ID", "short_id"},
                  {"LENGTH", "track_length"},
                  {"TITLE", "title"},
                  {"ARTIST", "artist"},
                  {"SOURCE", "input"}}) {}

  // With an `error`, the response is empty.
  void Print(const Input& input, const v1::IngestResponse& response, const std::string& error) {
    ++counts_[error.empty() ? EnumWord(v1::IngestResponse::Status_Name(response.status()))
                            : "failed"];
    printer_.Print(RowOf(input.path, response, error));
    TellOf(input, response.warning(), error);
  }

  void PrintSummary() {
    printer_.Flush();
    std::vector<std::string> parts;
    for (const auto& [status, count] : counts_)
      parts.push_back(fmt::format("{} {}", count, status));
    if (printer_.output().is_table() && !parts.empty())
      PrintMessage(fmt::format("{}", fmt::join(parts, ", ")));
  }

 private:
  static Row RowOf(const std::string& path, const v1::IngestResponse& response,
                   const std::string& error) {
    Row row = {{{"source", "input"}, path}};
    row.Append(IngestRow(response, error));
    return row;
  }

  Printer printer_;
  std::map<std::string, int> counts_;
};

bool RunIngest(const CommonOptions& common, const IngestOptions& given) {
  IngestOptions options = given;
  if (options.paths.empty() && options.manifest.empty())
    throw WrongUsage("give a PATH or --manifest");
  InputList list = ExpandPaths(options.paths, PrintMessage);
  if (!options.manifest.empty()) {
    for (Input& row : ReadManifest(options.manifest, options.encoding, PrintMessage))
      list.inputs.push_back(std::move(row));
  }
  const auto check_id = [&](size_t inputs) {
    if (options.details.contains("id") && inputs != 1)
      throw WrongUsage("--id names one track, so it needs exactly one file");
  };
  check_id(list.inputs.size());
  for (const Input& input : list.inputs) {
    if (input.details.contains("isrc") && !input.details.contains("id"))
      options.isrcs.insert(NormalIsrc(input.details.at("isrc")));
  }
  std::optional<MarkKey> key;
  if (!options.mark_key_path.empty()) key = ReadMarkKey(options.mark_key_path, PrintMessage);
  const Connection connection = common.Connect();
  Details named = options.details;
  for (const Input& input : list.inputs) named.insert(input.details.begin(), input.details.end());
  WarnOfNearFields(connection, named);
  IngestPrinter printer(common.output);
  DuplicateForecast forecast;
  const InputJob job{
      .work =
          [&](const Input& input) {
            return Outcome{
                [&, response = Ingest(connection, options, WithItsMark(input, key), forecast)] {
                  printer.Print(input, response, "");
                }};
          },
      .print_failure = [&](const Input& input,
                           const std::string& error) { printer.Print(input, {}, error); },
      .in_order = common.output.is_table()};
  bool handled = true;
  OpenDeliveries(std::move(list), {int64_t{options.most_mebibytes} << 20, StopRequested},
                 [&](const InputList& some) {
                   if (!some.inputs.empty()) check_id(some.inputs.size());
                   handled = RunInputs(some, job) && handled;
                 });
  printer.PrintSummary();
  return handled;
}

}  // namespace

CommandSpec IngestCommand() {
  return DefineCommand(
      {"ingest", "Add recordings to the catalog", "ingest spots/ --type advert"}, RunIngest,
      [](IngestOptions& options) {
        return Arguments{
                   {"PATH", &options.paths,
                    "Audio files, .bpf files, folders, zip or tar archives, DDEX messages, HTTP "
                    "URLs, or - for standard input"},
                   {"--manifest", &options.manifest,
                    "A sheet with the column path, and any of id, type, title, artist, album, "
                    "composer, label, isrc and your own; without path, it updates details",
                    "FILE"},
                   EncodingArgument(options.encoding),
                   TypeArgument(options.details, "What the recordings are (default: music)"),
                   DetailArgument(options.details, "id",
                                  "The id of the one track; other audio under it is replaced")} +
               DetailArguments(options.details) +
               Arguments{{"--describe", &options.describe,
                          "Also store the rhythm and tempo, for similar; adds them to tracks that "
                          "are there already"},
                         {"--mark-key", &options.mark_key_path,
                          "Read each file's watermark into its field mark", "FILE"},
                         {.names = "--max-delivery-mib",
                          .target = &options.most_mebibytes,
                          .help = "The most that one URL or archive may hold (default: 16384)",
                          .range = {{1, INT32_MAX}}},
                         {"--dry-run", &options.dry_run, "Check everything and store nothing"}};
      });
}

}  // namespace barkprint::inline commands
