#include <cmath>

#include "barkprint/v1/evidence.pb.h"
#include "core/search/evidence.h"
#include "proto/timestamps.h"
#include "server/api/identify_methods.h"
#include "server/api/monitoring_methods.h"
#include "server/log/close_up.h"

namespace barkprint::inline api {
namespace {

constexpr int kMostExplanations = 5;

v1::Evidence EvidenceMessage(const MatchEvidence& evidence) {
  v1::Evidence message;
  *message.mutable_start_time() = TimestampOf(ToMicros(TicksToSeconds(evidence.first_tick)));
  message.set_seconds_per_value(TicksToSeconds(evidence.ticks_per_point));
  for (const float share : evidence.agreement)
    message.add_agreement(static_cast<int>(std::lround(100 * share)));
  if (const auto& frames = evidence.frames) {
    message.mutable_frames_time()->set_seconds(std::max<int64_t>(frames->first_second, 0));
    message.add_air_frames(frames->query.data(), frames->query.size());
    message.add_recording_frames(frames->recording.data(), frames->recording.size());
  }
  AddCloseUp(evidence.close_up, 0, message);
  message.set_fingerprint_version(kFingerprintVersion);
  return message;
}

v1::ExplainResponse Explain(const Catalog& catalog, const FinishedSearch& search) {
  const bool accepted = !search.found.matches.empty();
  std::vector<Match> places = search.found.matches;
  if (!accepted) {
    std::optional<Match> nearest = search.found.closest;
    if (!nearest) nearest = NearestPlace(catalog.index(), search.query, search.options);
    if (nearest) places.push_back(*nearest);
  }
  v1::ExplainResponse response;
  *response.mutable_answer() = search.response;
  for (const Match& place : places) {
    if (response.explanations_size() == kMostExplanations) break;
    std::optional<v1::Match> match = MatchMessage(catalog, place);
    if (!match) continue;
    v1::Explanation& explanation = *response.add_explanations();
    *explanation.mutable_match() = std::move(*match);
    explanation.set_accepted(accepted);
    if (const auto needed = NeededScore(place, search.options.risk))
      explanation.set_needed_score(*needed);
    *explanation.mutable_evidence() =
        EvidenceMessage(GatherEvidence(catalog.index(), search.query, place));
  }
  return response;
}

}  // namespace

void AddExplainMethods(const CatalogContext& context, Methods& methods) {
  const auto reply = [context](const FinishedSearch& search, Call& call) {
    call.Send(Explain(context.catalog, search));
  };
  AddSearchMethod(v1::kExplain.path, context, reply, methods);
}

}  // namespace barkprint::inline api
