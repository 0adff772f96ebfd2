#include "server/shards/round_codec.h"

#include <cmath>

namespace barkprint::inline shards {

internal::Place EncodeHit(const Hit& hit) {
  internal::Place place;
  place.set_track(hit.track);
  place.set_semitones(hit.semitones);
  place.mutable_line()->set_query_tick(hit.fit.alignment.query_tick);
  place.mutable_line()->set_recording_tick(hit.fit.alignment.recording_tick);
  place.mutable_line()->set_rate(hit.fit.alignment.rate);
  place.set_first_tick(hit.fit.ticks.first);
  place.set_end_tick(hit.fit.ticks.end);
  place.set_agreement(hit.fit.sums.agreement);
  place.set_weight(hit.fit.sums.weight);
  place.set_squared_weight(hit.fit.sums.squared_weight);
  place.set_score(hit.verdict.score);
  place.set_risk(hit.verdict.risk);
  place.set_accepted(hit.verdict.accepted);
  place.set_merit(hit.verdict.merit);
  return place;
}

Hit DecodeHit(const internal::Place& place) {
  return {place.track(),
          place.semitones(),
          {{place.line().query_tick(), place.line().recording_tick(), place.line().rate()},
           {place.first_tick(), place.end_tick()},
           {place.agreement(), place.weight(), place.squared_weight()}},
          {place.score(), place.risk(), place.accepted(), place.merit()}};
}

internal::Found EncodeFound(const Found& found) {
  internal::Found message;
  message.set_at_any_pitch(found.at_any_pitch);
  message.set_at_own_pitch(found.at_own_pitch);
  message.set_by_peaks(found.by_peaks);
  message.set_has_unsifted(found.has_unsifted);
  message.set_explains_window(found.explains_window);
  message.set_votes(found.votes);
  message.set_unverified_votes(found.unverified_votes);
  return message;
}

Found DecodeFound(const internal::Found& found) {
  return {found.at_any_pitch(),    found.at_own_pitch(),    found.by_peaks(),
          found.has_unsifted(),    found.explains_window(), found.votes(),
          found.unverified_votes()};
}

internal::RoundResult RunRound(const internal::WindowRound& round, ShardSet shards,
                               LocalShardSearch& search, int64_t first_tick) {
  const internal::RoundResult& so_far = round.so_far();
  for (const internal::Place& hit : so_far.hits()) search.hits().push_back(DecodeHit(hit));
  for (const internal::Candidate& one : so_far.tried()) {
    if (shards.HasTrack(one.track()))
      search.tried()[one.semitones()].push_back({one.track(), one.shift()});
  }
  for (const internal::Candidate& one : so_far.unverified()) {
    if (shards.HasTrack(one.track()))
      search.unverified().push_back({one.track(), one.shift(), one.votes()});
  }
  for (const internal::Candidate& one : so_far.unsifted()) {
    if (shards.HasTrack(one.track()))
      search.unsifted().push_back(
          {one.track(), {static_cast<double>(first_tick), static_cast<double>(one.shift())}});
  }
  const auto tried_before = search.tried();

  search.Start(static_cast<Round>(round.round()), DecodeFound(so_far.found()));
  internal::RoundResult result;
  *result.mutable_found() = EncodeFound(search.Finish());
  const auto put = [](const Candidate& one, int semitones, internal::Candidate* message) {
    message->set_track(one.track);
    message->set_semitones(semitones);
    message->set_shift(one.shift);
    message->set_votes(one.votes);
  };
  for (const Hit& hit : std::span(search.hits()).subspan(so_far.hits_size()))
    *result.add_hits() = EncodeHit(hit);
  for (const auto& [semitones, tried] : search.tried()) {
    for (const Candidate& one : std::span(tried).subspan(tried_before.at(semitones).size()))
      put(one, semitones, result.add_tried());
  }
  for (const Candidate& one : search.unverified()) put(one, 0, result.add_unverified());
  for (const ScanPlace& place : search.unsifted())
    put({place.track, std::llround(place.alignment.recording_tick)}, 0, result.add_unsifted());
  return result;
}

internal::WindowRound EncodeRound(const WindowRequest& request, int64_t whole_ticks) {
  internal::WindowRound round;
  for (const Piece& piece : request.window) round.add_pieces(EncodePiece(piece));
  round.set_whole_ticks(whole_ticks);
  round.set_effort(static_cast<int>(request.options.effort));
  round.set_wide(request.options.wide);
  round.set_own_speed_only(request.options.own_speed_only);
  round.set_risk(request.options.risk);
  const TrackFilter& among = request.options.among;
  round.set_account(among.account);
  round.set_shortest_ticks(among.shortest.first);
  round.set_shortest_key(among.shortest.second);
  round.set_longest_ticks(among.longest);
  round.mutable_except()->Add(among.except.begin(), among.except.end());
  round.set_windows(request.windows);
  for (const KnownPlace& known : request.known) {
    (*round.add_known() = EncodeHit({known.track, known.semitones, {known.line}}))
        .set_is_settled(known.is_settled);
  }
  round.set_repeat_reach(request.repeat_reach);
  round.set_depth(static_cast<int>(request.depth));
  round.set_is_stream(request.stream != nullptr);
  round.set_first_short_end(request.short_ends.first);
  round.set_end_of_short_ends(request.short_ends.end);
  return round;
}

WindowRequest DecodeRound(const internal::WindowRound& round, Fingerprint& pieces) {
  for (const std::string& piece : round.pieces()) pieces.push_back(DecodePiece(piece));
  if (pieces.empty()) throw InvalidInput("the window is empty");
  WindowRequest request{
      .window = pieces,
      .options = {.effort = static_cast<Effort>(round.effort()),
                  .wide = round.wide(),
                  .own_speed_only = round.own_speed_only(),
                  .risk = round.risk(),
                  .among = {.account = round.account(),
                            .shortest = {round.shortest_ticks(), round.shortest_key()},
                            .longest = round.longest_ticks(),
                            .except = {round.except().begin(), round.except().end()}}},
      .windows = round.windows(),
      .repeat_reach = round.repeat_reach(),
      .depth = static_cast<Depth>(round.depth()),
      .short_ends = {round.first_short_end(), round.end_of_short_ends()}};
  for (const internal::Place& known : round.known())
    request.known.push_back(
        {known.track(), known.semitones(), DecodeHit(known).fit.alignment, known.is_settled()});
  return request;
}

}  // namespace barkprint::inline shards
