#include <nlohmann/json.hpp>

#include "barkprint/v1/describing.pb.h"
#include "client/commands/command_list.h"
#include "client/cli/terminal.h"
#include "client/results/track_rows.h"
#include "client/remote/track_calls.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct SimilarOptions {
  std::string id;
  int count = 0;
  std::string class_field;
};

constexpr int kVoters = 5;  // The paper's best K.
constexpr int kDistanceDigits = 5;

Json SimilarJson(const v1::SimilarTrack& similar) {
  const v1::Rhythm& rhythm = similar.track().rhythm();
  return {{"track", TrackJson(similar.track())},
          {"distance", Rounded(similar.distance(), kDistanceDigits)},
          {"tempo_bpm", rhythm.has_tempo_bpm() ? Json(Rounded(rhythm.tempo_bpm(), 1)) : Json()}};
}

void PrintTracks(Format format, const v1::FindSimilarTracksResponse& response) {
  Printer printer(format,
                  {.table = {{"DISTANCE", true}, {"BPM", true}, {"ID"}, {"TITLE"}, {"ARTIST"}},
                   .csv = WithTrackColumns({{"distance", true}, {"tempo_bpm", true}})});
  for (const v1::SimilarTrack& similar : response.tracks()) {
    const v1::Track& track = similar.track();
    const std::string distance = NumberText(similar.distance(), kDistanceDigits);
    const std::string tempo =
        track.rhythm().has_tempo_bpm() ? NumberText(track.rhythm().tempo_bpm(), 1) : "";
    printer.PrintJson(SimilarJson(similar));
    printer.PrintTable({distance, tempo, ShortId(track), track.title(), track.artist()});
    printer.PrintCsv(WithTrackCells({distance, tempo}, track));
  }
  if (response.tracks().empty() && format == Format::kTable)
    PrintMessage("no other track has a rhythm; ingest some with --describe");
}

void PrintClass(Format format, const v1::FindSimilarTracksResponse& response) {
  Printer printer(format,
                  {.table = {{"CLASS"}, {"SHARE", true}}, .csv = {{"class"}, {"share", true}}});
  Json voters = Json::array();
  for (const v1::SimilarTrack& similar : response.tracks()) voters.push_back(SimilarJson(similar));
  const Row row = {response.class_name(), NumberText(response.class_share(), 2)};
  printer.PrintJson({{"class", response.class_name()},
                     {"share", Rounded(response.class_share(), 2)},
                     {"neighbors", voters}});
  printer.PrintTable(row);
  printer.PrintCsv(row);
}

bool RunSimilar(const CommonOptions& common, const SimilarOptions& options) {
  const Connection connection(common.server);
  connection.WaitUntilReady();
  const bool classify = !options.class_field.empty();
  v1::FindSimilarTracksRequest request;
  request.set_id(LookUpTrack(connection, options.id).id());
  request.set_count(classify && options.count == 0 ? kVoters : options.count);
  request.set_class_field(ToUtf8(options.class_field));
  const auto response =
      connection.Call<v1::FindSimilarTracksResponse>("Describing/FindSimilarTracks", request);
  if (classify && response.tracks().empty()) {
    throw Error(ErrorCode::kNotFound,
                "no other track has both a rhythm and the field " + request.class_field());
  }
  classify ? PrintClass(common.format, response) : PrintTracks(common.format, response);
  return true;
}

}  // namespace

CommandSpec SimilarCommand() {
  return DefineCommand(
      {"similar", "List tracks with a like rhythm, at any tempo", "similar 3fa85f645717"},
      RunSimilar, [](SimilarOptions& options) {
        return Arguments{
            {.names = "ID",
             .target = &options.id,
             .help = "A track that was ingested with --describe",
             .required = true},
            {.names = "--count",
             .target = &options.count,
             .help = "How many tracks (default: 10, or 5 with --classify)",
             .range = {{1, 100}}},
            {"--classify", &options.class_field,
             "Let the nearest tracks that have this field of your own vote on its value", "FIELD"}};
      });
}

}  // namespace barkprint::inline commands
