#include "client/results/match_rows.h"

#include "client/results/track_rows.h"

namespace barkprint::inline results {

Row MatchRow(const v1::Match& match) {
  Row row = {{"offset_seconds", Value::Number(match.offset_seconds(), 3)},
             {"rate", Value::Number(match.rate(), 5)},
             {"similarity", Value::Number(match.similarity(), 4).If(match.has_similarity())},
             {"confidence", Value::Number(match.confidence(), 6)},
             {InJson("score"), Value::Number(match.score(), 2).If(match.has_score())},
             {InJson("pitch_semitones"), match.pitch_semitones()},
             {InTables("at"), Value::Seconds(match.offset_seconds())}};
  row.Nest("track", TrackRow(match.track()));
  return row;
}

Row AnswerRow(const std::string& query, const v1::IdentifyResponse& answer,
              const std::string& error) {
  std::vector<Row> matches;
  for (const v1::Match& match : answer.matches()) matches.push_back(MatchRow(match));
  Row row = {
      {"query", Value::Structured(ToUtf8(query), query)},
      {"warning", answer.warning()},
      {"error", error},
      {InJson("duration_seconds"), Value::Number(answer.duration_seconds(), 3).If(error.empty())},
      {InTables("outcome"), Value(error.empty() ? "(no match)" : "(failed)").If(matches.empty())},
      {InJson("closest_refused"),
       Value::Structured(answer.has_closest_refused() ? MatchRow(answer.closest_refused()).ToJson()
                                                      : Json())}};
  row.NestEach("matches", std::move(matches), MatchRow({}));
  return row;
}

Row IngestRow(const v1::IngestResponse& response, const std::string& error) {
  Row row = {{"status", error.empty() ? EnumWord(v1::IngestResponse::Status_Name(response.status()))
                                      : "failed"},
             {"warning", response.warning()},
             {"error", error}};
  row.Nest("track", CatalogTrackRow(response.track()), error.empty());
  return row;
}

}  // namespace barkprint::inline results
