#include <nlohmann/json.hpp>

#include "barkprint/v1/describing.pb.h"
#include "client/cli/terminal.h"
#include "client/commands/command_list.h"
#include "client/remote/track_calls.h"
#include "client/results/track_rows.h"
#include "core/base/text.h"
#include "proto/track_text.h"

namespace barkprint::inline commands {
namespace {

struct SimilarOptions {
  std::string id;
  int count = 0;
  std::string class_field;
};

constexpr int kVoters = 5;  // The paper's best K.
constexpr int kDistanceDigits = 5;

Row SimilarRow(const v1::SimilarTrack& similar) {
  const v1::Rhythm& rhythm = similar.track().rhythm();
  Row row = {{"distance", Value::Number(similar.distance(), kDistanceDigits)},
             {"tempo_bpm", Value::Number(rhythm.tempo_bpm(), 1).If(rhythm.has_tempo_bpm())}};
  row.Nest("track", TrackRow(similar.track()));
  return row;
}

void PrintTracks(const Output& output, const v1::FindSimilarTracksResponse& response) {
  Printer printer(output, SimilarRow({}),
                  {{"DISTANCE", "distance"},
                   {"BPM", "tempo_bpm"},
                   {"ID", "short_id"},
                   {"TITLE", "title"},
                   {"ARTIST", "artist"}});
  for (const v1::SimilarTrack& similar : response.tracks()) printer.Print(SimilarRow(similar));
  if (response.tracks().empty() && output.is_table())
    PrintMessage("no other track has a rhythm; ingest some with --describe");
}

void PrintClass(const Output& output, const v1::FindSimilarTracksResponse& response) {
  Json voters = Json::array();
  for (const v1::SimilarTrack& similar : response.tracks())
    voters.push_back(SimilarRow(similar).ToJson());
  PrintRow(output,
           {{"class", response.class_name()},
            {"share", Value::Number(response.class_share(), 2)},
            {InJson("neighbors"), Value::Structured(voters)}},
           {{"CLASS", "class"}, {"SHARE", "share"}});
}

bool RunSimilar(const CommonOptions& common, const SimilarOptions& options) {
  const Connection connection = common.Connect();
  const bool classify = !options.class_field.empty();
  v1::FindSimilarTracksRequest request;
  request.set_id(LookUpTrack(connection, options.id).id());
  request.set_count(classify && options.count == 0 ? kVoters : options.count);
  request.set_class_field(options.class_field);
  const auto response = connection.Call(v1::kFindSimilarTracks, request);
  if (classify && response.tracks().empty()) {
    throw Error(ErrorCode::kNotFound,
                "no other track has both a rhythm and the field " + request.class_field());
  }
  classify ? PrintClass(common.output, response) : PrintTracks(common.output, response);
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
