#include <filesystem>
#include <nlohmann/json.hpp>

#include "client/cli/interrupt.h"
#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/cli/upload.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/pictures/evidence_svg.h"
#include "client/remote/search_flags.h"
#include "client/results/match_rows.h"
#include "client/results/segment_rows.h"
#include "client/results/track_rows.h"
#include "core/base/text.h"
#include "core/sound/sound_file.h"
#include "proto/track_text.h"

namespace barkprint::inline commands {
namespace {

struct ExplainOptions {
  std::string path;
  std::string play_id;
  std::string output;
  std::string time_zone;
  SearchFlags search;
};

struct Explained {
  EvidenceFigure figure;
  v1::Explanation explanation;  // Of a play, only the track is set.
  Row keys;                     // Those that only a clip or only a play has.
};

Explained ExplainClip(const Connection& connection, const ExplainOptions& options) {
  v1::IdentifyRequest request;
  *request.mutable_options() = SearchOptionsOf(options.search);
  v1::ExplainResponse response;
  try {
    SoundFile file(options.path, StopRequested);
    response = Upload(connection, v1::kExplain, request, file,
                      {.fingerprint = {.pitch_variants = options.search.wide}});
    const std::string warning = JoinWarnings(file.warning(), response.answer().warning());
    if (!warning.empty()) PrintMessage(options.path + ": " + warning);
  } catch (const Error& error) {
    throw Error(error.code(), options.path + ": " + error.what());
  }
  const std::string name =
      options.path == "-" ? "standard input" : std::filesystem::path(options.path).filename();
  const v1::Explanation best =
      response.explanations().empty() ? v1::Explanation() : response.explanations(0);
  const Value place =
      Value::Structured(best.has_match() ? MatchRow(best.match()).ToJson() : Json());
  return {FiguresOfClip(name, response).front(),
          best,
          {{InJson("query"), options.path},
           {InJson("match"), Value(place).If(best.accepted())},
           {InJson("closest_refused"), Value(place).If(!best.accepted())},
           {InJson("needed_score"),
            Value::Number(best.needed_score(), 2).If(best.has_needed_score())}}};
}

Explained ExplainPlay(const Connection& connection, const ExplainOptions& options) {
  const Zones zones = ZonesGiven(options.time_zone);
  const v1::Segment play = connection.CallWithId(v1::kGetPlay, options.play_id);
  if (!play.has_track()) {
    throw InvalidInput("only a play has evidence, and the segment " + play.id() + " is " +
                       KindName(play.kind()));
  }
  v1::Explanation explanation;
  *explanation.mutable_match()->mutable_track() = play.track();
  return {FigureOfPlay(play, zones),
          explanation,
          {{InJson("play"), Value::Structured(SegmentRow(play, zones).ToJson())}}};
}

Json CellsJson(const EvidenceFigure& figure) {
  if (figure.cells.empty()) return nullptr;
  return {{"following", figure.CellsThat(v1::CellEvidence::STATE_FOLLOWS)},
          {"covered", figure.CellsThat(v1::CellEvidence::STATE_COVERED)},
          {"absent", figure.CellsThat(v1::CellEvidence::STATE_ABSENT)}};
}

void Print(const Output& output, const Explained& explained, const std::string& picture) {
  const EvidenceFigure& figure = explained.figure;
  const v1::Explanation& explanation = explained.explanation;
  if (output.is_table()) {
    return PrintResult(Printable(figure.verdict + ": " + figure.title) + "\n" +
                       Printable(figure.summary) + "\n");
  }
  Json weak = Json::array();
  for (const Interval& stretch : figure.weak)
    weak.push_back({Rounded(stretch.first, 2), Rounded(stretch.end, 2)});
  const bool scored = explanation.has_needed_score();
  Row row = explained.keys;
  row.Append(
      {{InSheets("verdict"), figure.verdict},
       {"summary", figure.summary},
       {InSheets("score"), Value::Number(explanation.match().score(), 2).If(scored)},
       {InSheets("needed_score"), Value::Number(explanation.needed_score(), 2).If(scored)},
       {InJson("agreement"), Value::Structured({{"start_seconds", Rounded(figure.first_second, 2)},
                                                {"seconds_per_value", figure.seconds_per_value},
                                                {"percent", figure.agreement},
                                                {"weak", std::move(weak)}})},
       {InJson("peaks"),
        Value::Structured(figure.peaks.empty() ? Json()
                                               : Json({{"compared", figure.peaks.size()},
                                                       {"found", figure.FoundPeaks()}}))},
       {InJson("cells"), Value::Structured(CellsJson(figure))},
       {"output", picture}});
  // A candidate that was turned down must not look like an answer.
  row.Nest("", TrackRow(explanation.match().track()), figure.accepted);
  PrintRow(output, row, {});
}

bool RunExplain(const CommonOptions& common, const ExplainOptions& options) {
  if (options.path.empty() == options.play_id.empty())
    throw WrongUsage("give either a PATH or --play");
  const std::string extension =
      FoldCase(std::filesystem::path(options.output).extension().string());
  if (!extension.empty() && extension != ".svg")
    throw WrongUsage("--output is an SVG picture, so its name must end in .svg");
  const Connection connection = common.Connect();
  const Explained explained =
      options.path.empty() ? ExplainPlay(connection, options) : ExplainClip(connection, options);
  if (!options.output.empty()) {
    DraftFile file = OpenOutput(options.output);
    file.Write(EvidenceSvg(explained.figure, PictureLayout::kWide));
    file.Commit();
  }
  Print(common.output, explained, options.output);
  return true;
}

}  // namespace

CommandSpec ExplainCommand() {
  return DefineCommand(
      {"explain", "Show the evidence for a clip's answer, or for a logged play",
       "explain clip.mp3 --output evidence.svg"},
      RunExplain, [](ExplainOptions& options) {
        return Arguments{
                   {"PATH", &options.path, "An audio file, a .bpf file, or - for standard input"},
                   {"--play", &options.play_id, "A segment of the play log, in place of PATH",
                    "ID"},
                   {"-o,--output", &options.output, "Draw the picture", "FILE.svg"},
                   WideArgument(options.search),
                   TimeZoneArgument(options.time_zone)} +
               SearchArguments(options.search);
      });
}

}  // namespace barkprint::inline commands
