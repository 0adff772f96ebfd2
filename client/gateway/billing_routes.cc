#include <nlohmann/json.hpp>

#include "client/billing/booking_check.h"
#include "client/billing/log_report.h"
#include "client/billing/proof.h"
#include "client/gateway/api.h"
#include "client/input/table_record.h"
#include "client/cli/result_file.h"

namespace barkprint::inline gateway {
namespace {

constexpr size_t kDownloadChunkBytes = 1 << 16;
constexpr int kTooLarge = 413;

HttpReply Download(Format format, const ResultPrinting& print) {
  const auto write = [format, print](const ChunkSink& sink, int64_t /*first_byte*/) {
    std::string waiting;
    const auto gather = [&](std::string_view bytes) {
      waiting += bytes;
      if (waiting.size() >= kDownloadChunkBytes) sink(std::exchange(waiting, {}));
    };
    WriteResults(format, gather, print);
    sink(waiting);
  };
  return {.type = format == Format::kCsv
                      ? "text/csv; charset=utf-8"
                      : "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
          .headers = {{"Content-Disposition", "attachment"}},
          .stream = write};
}

template <Format kFormat>
HttpReply GetPlays(const ApiCall& call) {
  SelectionOptions options = SelectionIn(call.request);
  options.kind = "play";
  return Download(kFormat, [plays = LogSelection(call.server, options),
                            zone = TimeZone(ViewerZone(call.request))](const Output& output) {
    return PrintSegments(output, plays, zone);
  });
}

HttpReply GetProof(const ApiCall& call) {
  SelectionOptions chosen = SelectionIn(call.request);
  chosen.span.time_zone = ViewerZone(call.request);
  return {.type = "text/html; charset=utf-8",
          .headers = {{"Content-Disposition", "attachment"}},
          .stream = [server = call.server, selection = LogSelection(call.server, chosen),
                     options = ProofOptions{.airchecks = call.airchecks}](const ChunkSink& sink,
                                                                          int64_t /*first_byte*/) {
            WriteProof(server, selection, options, sink);
          }};
}

BookingCheck::Options CheckOptionsIn(const HttpRequest& request) {
  ZoneIn(request);
  const Tolerances usual;
  return {.time_zone = request.Parameter("time_zone"),
          .date_order = request.Parameter("date_order"),
          .tolerances = {
              std::min(NumberIn(request, "tolerance_seconds", usual.seconds), 86400.0),
              NumberIn(request, "min_aired", usual.least_aired),
              std::min(NumberIn(request, "max_shift_hours", usual.most_shift_hours), 168.0)}};
}

HttpReply PostBookings(const ApiCall& call) {
  const HttpRequest& request = call.request;
  CheckReadable(call);
  std::string sheet;
  request.read_body([&](std::string_view bytes) {
    sheet += bytes;
    if (sheet.size() > kMostTableBytes)
      throw HttpError(kTooLarge, "the sheet has more than 100 MB");
  });
  const auto messages = std::make_shared<std::vector<std::string>>();
  const auto check = std::make_shared<BookingCheck>(
      call.server, SheetFile{"the sheet", sheet}, CheckOptionsIn(request),
      [messages](std::string_view message) { messages->emplace_back(message); });
  const std::string format = request.Parameter("format");
  if (format == "csv" || format == "xlsx") {
    return Download(format == "csv" ? Format::kCsv : Format::kXlsx, [check](const Output& output) {
      check->Print(output);
      return true;
    });
  }
  if (!format.empty() && format != "json") throw InvalidInput("format must be json, csv or xlsx");
  Json verdicts = Json::array();
  Json totals = Json::array();
  check->Print(JsonRows(verdicts));
  try {
    const std::string by = request.Parameter("by");
    check->Print(JsonRows(totals), by.empty() ? "station" : by, request.Parameter("price"));
  } catch (const Error& error) {
    messages->push_back(std::string("there are no totals: ") + error.what());
  }
  return JsonReply({{"verdicts", std::move(verdicts)},
                    {"totals", std::move(totals)},
                    {"complete", check->complete()},
                    {"messages", *messages}});
}

}  // namespace

Routes BillingRoutes() {
  return {{"GET /v1/reports/plays.csv", GetPlays<Format::kCsv>},
          {"GET /v1/reports/plays.xlsx", GetPlays<Format::kXlsx>},
          {"GET /v1/reports/proof.html", GetProof},
          {"POST /v1/reports/bookings", PostBookings}};
}

}  // namespace barkprint::inline gateway
