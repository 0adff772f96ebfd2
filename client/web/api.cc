#include "client/web/api.h"

#include <nlohmann/json.hpp>

#include "client/input/time_text.h"
#include "client/report/evidence_svg.h"

namespace barkprint {
namespace {

constexpr size_t kMostFormBytes = 1 << 20;

}  // namespace

HttpReply JsonReply(const Json& value) {
  return {.type = "application/json",
          .body = value.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace)};
}

HttpReply SlowJsonReply(const ApiCall& call, std::function<Json(const Pulse&)> work) {
  CheckReadable(call);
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

void CheckReadable(const ApiCall& call) {
  call.server.Call<v1::ServerInfo>("Barkprint/GetServerInfo", v1::GetServerInfoRequest());
}

const TimeZone& Utc() {
  static const TimeZone kUtc("UTC");
  return kUtc;
}

Json TimeOrNull(bool known, const google::protobuf::Timestamp& time) {
  return known ? Json(Utc().Rfc3339(MicrosOf(time))) : Json();
}

Details ReadForm(const HttpRequest& request) {
  std::string body;
  request.read_body([&](std::string_view bytes) {
    if (body.append(bytes).size() > kMostFormBytes)
      throw Error(ErrorCode::kLimitExceeded, "the form holds more than 1 MiB");
  });
  const auto flat = [](int depth, Json::parse_event_t /*event*/, const Json& /*value*/) {
    if (depth > 1) throw InvalidInput("the body is not a JSON object of strings");
    return true;
  };
  try {
    return Json::parse(body, flat).get<Details>();
  } catch (const Json::exception&) {
    throw InvalidInput("the body is not a JSON object of strings");
  }
}

std::string ViewerZone(const HttpRequest& request) {
  const std::string name = request.Parameter("zone");
  try {
    const TimeZone known(name);
    return name.empty() ? "UTC" : name;
  } catch (const Error&) {
    return "UTC";
  }
}

Json EvidenceJson(const EvidenceFigure& figure) {
  return {{"wide", EvidenceSvg(figure, PictureLayout::kWide)},
          {"narrow", EvidenceSvg(figure, PictureLayout::kNarrow)},
          {"summary", figure.summary}};
}

}  // namespace barkprint
