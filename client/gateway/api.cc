#include "client/gateway/api.h"

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/calendar/time_zone.h"
#include "client/pictures/evidence_svg.h"

namespace barkprint::inline gateway {

Routes PublicRoutes() {
  Routes routes;
  for (const auto more :
       {CatalogRoutes, PlayRoutes, ReportRoutes, BillingRoutes, StationRoutes, ChangeRoutes})
    routes.merge(more());
  return routes;
}

HttpReply JsonReply(const Json& value) {
  return {.type = "application/json",
          .body = value.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace)};
}

HttpReply PageReply(const std::string& key, Json rows, const std::string& next_page_token) {
  return JsonReply({{key, std::move(rows)}, {"next_page_token", next_page_token}});
}

Output JsonRows(Json& rows) {
  return {Format::kJson, [&rows](std::string_view line) { rows.push_back(Json::parse(line)); }};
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

TimeZone ZoneIn(const HttpRequest& request) {
  const std::string name = request.Parameter("time_zone");
  return name.empty() ? Utc() : TimeZone(name);
}

bool FlagIn(const HttpRequest& request, const std::string& name) {
  const std::string word = request.Parameter(name);
  if (!word.empty() && word != "true" && word != "false")
    throw InvalidInput(name + " must be true or false");
  return word == "true";
}

double NumberIn(const HttpRequest& request, const std::string& name, double otherwise) {
  const std::string text = request.Parameter(name);
  if (text.empty()) return otherwise;
  double number = -1;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, number).ptr != end || !std::isfinite(number) || number < 0)
    throw InvalidInput(name + " must be a number, and not negative");
  return number;
}

int PageSizeIn(const HttpRequest& request, int otherwise) {
  return static_cast<int>(
      std::min<double>(NumberIn(request, "page_size", otherwise), kLargestPage));
}

SelectionOptions SelectionIn(const HttpRequest& request) {
  const auto all = [&](const std::string& name) {
    return request.all_parameters.contains(name) ? request.all_parameters.at(name)
                                                 : std::vector<std::string>();
  };
  const std::string zone = request.Parameter("time_zone");
  SelectionOptions options{
      .span = {"", request.Parameter("from"), request.Parameter("to"), zone.empty() ? "UTC" : zone},
      .stations = all("station"),
      .tracks = all("track"),
      .marks = all("mark"),
      .search = request.Parameter("search"),
      .type = request.Parameter("type"),
      .details = request.Parameter("details"),
      .min_seconds = NumberIn(request, "min_seconds", 0),
      .min_aired = NumberIn(request, "min_aired", 0),
      .as_given = true};
  for (const std::string& field : all("field")) {
    const size_t equals = field.find('=');
    if (equals == std::string::npos) throw InvalidInput("a field must be given as NAME=VALUE");
    options.fields[field.substr(0, equals)] = field.substr(equals + 1);
  }
  return options;
}

std::string ViewerZone(const HttpRequest& request) {
  if (!request.Parameter("time_zone").empty()) return request.Parameter("time_zone");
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

}  // namespace barkprint::inline gateway
