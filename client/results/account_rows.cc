#include "client/results/account_rows.h"

#include <absl/strings/str_join.h>

#include "client/results/segment_rows.h"
#include "client/results/station_rows.h"
#include "client/results/track_rows.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline results {
namespace {

Json StateJson(const v1::AuditEntry::State& state, const Zones& zones) {
  if (state.has_track()) return CatalogTrackRow(state.track()).ToJson();
  if (state.has_play()) return SegmentRow(state.play(), zones).ToJson();
  if (state.has_token()) return TokenRow(state.token(), zones.usual()).ToJson();
  Json json;
  if (state.has_account()) json = {{"name", state.account().name()}};
  if (!state.has_station()) return json;
  json = StationRow(state.station(), zones).ToJson();
  for (const char* key : {"link", "reconnects", "logged_until", "worker", "id", "problem",
                          "now_playing", "silent_seconds", "heard_until"})
    json.erase(key);
  return json;
}

// As in "title: Old > New". Empty unless there are both.
std::string DifferencesOf(Json before, Json after) {
  if (before.is_null() || after.is_null()) return "";
  for (Json* side : {&before, &after}) {
    if (!side->contains("tracks")) continue;
    Json ids = Json::array();
    for (const Json& track : (*side)["tracks"]) ids.push_back(track["id"]);
    (*side)["tracks"] = ids;
    for (const char* key : {"track", "revision", "start_seconds", "end_seconds"}) side->erase(key);
  }
  std::vector<std::string> parts;
  for (const auto& [key, value] : after.items()) {
    if (before[key] != value)
      parts.push_back(key + ": " + before[key].dump() + " > " + value.dump());
  }
  return absl::StrJoin(parts, "; ");
}

}  // namespace

Row AccountRow(const v1::Account& account, const TimeZone& zone) {
  return {{"name", account.name()},
          {"tracks", account.tracks()},
          {"create_time", Value::Moment(MicrosOf(account.create_time()), zone)}};
}

Row TokenRow(const v1::Token& token, const TimeZone& zone, bool with_secret) {
  Row row = {
      {"name", token.name()},
      {"role", token.role()},
      {"account", token.account()},
      {"expires", Value::Moment(MicrosOf(token.expire_time()), zone).If(token.has_expire_time())},
      {"create_time", Value::Moment(MicrosOf(token.create_time()), zone)}};
  if (with_secret) row.Add("token", token.secret());
  return row;
}

Row AuditRow(const v1::AuditEntry& entry, const Zones& zones) {
  const Json before = StateJson(entry.before(), zones);
  const Json after = StateJson(entry.after(), zones);
  return {{"time", Value::Moment(MicrosOf(entry.time()), zones.usual())},
          {"who", entry.who()},
          {"action", entry.action()},
          {"subject", entry.subject()},
          {"before", Value::Structured(before, before.is_null() ? "" : before.dump())},
          {"after", Value::Structured(after, after.is_null() ? "" : after.dump())},
          {"cause", entry.cause()},
          {"summary", JoinWarnings(entry.cause(), DifferencesOf(before, after))}};
}

}  // namespace barkprint::inline results
