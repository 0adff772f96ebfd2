#include "client/gateway/api.h"

#include <nlohmann/json.hpp>

#include "client/pictures/evidence_svg.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline gateway {

HttpReply JsonReply(const Json& value) {
  return {.type = "application/json",
          .body = value.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace)};
}

HttpReply PageReply(const std::string& key, Json rows, const std::string& next_page_token) {
  return JsonReply({{key, std::move(rows)}, {"next_page_token", next_page_token}});
}

HttpReply SlowJsonReply(const ApiCall& call, std::function<Json(const Pulse&)> work) {
  CheckReadable(call.server);
  return {.type = "application/json; charset=utf-8",
          .stream = [work = std::move(work)](const ChunkSink& sink, int64_t /*first_byte*/) {
            Json result;
            try {
              result = work([&sink] { sink(" "); });  // JSON may start with spaces.
            } catch (const Error& error) {
              result = {{"error", error.what()}};
            }
            sink(JsonReply(result).body);
          }};
}

void CheckReadable(const Connection& server) { server.Call(v1::kGetServerInfo); }

int ApiCall::PageSize(int otherwise) const {
  constexpr int64_t kLargestPage = 1000;
  return static_cast<int>(std::min(given.value<int64_t>("page_size", otherwise), kLargestPage));
}

LogSpan ApiCall::span() const {
  return {"", Text("from"), Text("to"), Text("time_zone"), given.value("default_time_zone", "UTC")};
}

v1::ListPlaysRequest ApiCall::selection() const {
  const auto all = std::bind_front(MemberOf<std::vector<std::string>>, std::cref(given));
  return RequestOf({.span = span(),
                    .stations = all("station"),
                    .tracks = all("track"),
                    .fields = all("field"),
                    .marks = all("mark"),
                    .search = Text("search"),
                    .type = Text("type"),
                    .details = Text("details"),
                    .min_seconds = given.value("min_seconds", 0.0),
                    .min_aired = given.value("min_aired", 0.0)});
}

Details DetailsIn(const Json& object) {
  Details details;
  for (const auto& [key, value] : object.items()) {
    if (value.is_object()) details.merge(DetailsIn(value));
    if (value.is_string() || (value.is_null() && key != "fields"))
      details[key] = MemberOf(object, key);
  }
  return details;
}

Json EvidenceJson(const EvidenceFigure& figure) {
  return {{"wide", EvidenceSvg(figure, PictureLayout::kWide)},
          {"narrow", EvidenceSvg(figure, PictureLayout::kNarrow)},
          {"summary", figure.summary}};
}

}  // namespace barkprint::inline gateway
