#include <filesystem>
#include <nlohmann/json.hpp>

#include "client/console/console_commands.h"
#include "client/console/evidence_svg.h"
#include "client/match_json.h"
#include "client/output_file.h"
#include "client/search_flags.h"
#include "client/segment_printer.h"
#include "client/sound_file.h"
#include "client/terminal.h"
#include "client/time_bounds.h"
#include "client/track_text.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

struct Explained {
  EvidenceStory story;
  v1::Explanation explanation;  // Of a play, only the track is set.
  Json keys;                    // Those that only a clip or only a play has.
};

Explained ExplainClip(const Connection& connection, const ExplainOptions& options) {
  v1::IdentifyRequest request;
  *request.mutable_options() = SearchOptionsOf(options.search);
  v1::ExplainResponse response;
  try {
    SoundFile file(options.path);
    response =
        Upload<v1::ExplainResponse>(connection, "Explaining/Explain", request, file,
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
  const Json place = best.has_match() ? MatchJson(best.match()) : Json();
  return {
      StoriesOfClip(ToUtf8(name), response).front(),
      best,
      {{"query", ToUtf8(options.path)},
       {"match", best.accepted() ? place : Json()},
       {"closest_refused", best.accepted() ? Json() : place},
       {"needed_score", best.has_needed_score() ? Json(Rounded(best.needed_score(), 2)) : Json()}}};
}

Explained ExplainPlay(const Connection& connection, const ExplainOptions& options) {
  const TimeZone zone = ZoneOf(options.time_zone);
  v1::GetPlayRequest request;
  request.set_id(ToUtf8(options.play_id));
  const auto play = connection.Call<v1::Segment>("Monitoring/GetPlay", request);
  if (!play.has_track()) {
    throw InvalidInput("only a play has evidence, and the segment " + play.id() + " is " +
                       KindName(play.kind()));
  }
  v1::Explanation explanation;
  *explanation.mutable_match()->mutable_track() = play.track();
  return {StoryOfPlay(play, options.time_zone), explanation, {{"play", SegmentJson(play, zone)}}};
}

void Print(Format format, const Explained& explained, const std::string& output) {
  const EvidenceStory& story = explained.story;
  const v1::Explanation& explanation = explained.explanation;
  if (format == Format::kTable) {
    return PrintResult(Printable(story.verdict + ": " + story.title) + "\n" +
                       Printable(story.summary) + "\n");
  }
  Json weak = Json::array();
  for (const Stretch& stretch : story.weak)
    weak.push_back({Rounded(stretch.first, 2), Rounded(stretch.end, 2)});
  Json json = explained.keys;
  json.update({{"summary", story.summary},
               {"agreement",
                {{"start_seconds", Rounded(story.first_second, 2)},
                 {"seconds_per_value", story.seconds_per_value},
                 {"percent", story.agreement},
                 {"weak", std::move(weak)}}},
               {"output", TextOrNull(output)}});
  const Printer printer(
      format,
      {.csv = WithTrackColumns(
           {{"verdict"}, {"summary"}, {"score", true}, {"needed_score", true}, {"output"}})});
  printer.PrintJson(json);
  const bool scored = explanation.has_needed_score();
  printer.PrintCsv(WithTrackCells(
      {story.verdict, story.summary, scored ? NumberText(explanation.match().score(), 2) : "",
       scored ? NumberText(explanation.needed_score(), 2) : "", output},
      // A candidate that was turned down must not look like an answer.
      story.accepted ? explanation.match().track() : v1::Track()));
}

}  // namespace

bool RunExplain(const CommonOptions& common, const ExplainOptions& options) {
  if (options.path.empty() == options.play_id.empty())
    throw WrongUsage("give either a PATH or --play");
  const std::string extension =
      FoldCase(std::filesystem::path(options.output).extension().string());
  if (!extension.empty() && extension != ".svg")
    throw WrongUsage("--output is an SVG picture, so its name must end in .svg");
  const Connection connection(common.server);
  connection.WaitUntilReady();
  const Explained explained =
      options.path.empty() ? ExplainPlay(connection, options) : ExplainClip(connection, options);
  if (!options.output.empty()) {
    OutputFile file(options.output);
    file.Write(EvidenceSvg(explained.story, PictureLayout::kWide));
    file.Commit();
  }
  Print(common.format, explained, options.output);
  return true;
}

}  // namespace barkprint
