#include "client/billing/booking_check.h"
#include "client/billing/log_report.h"
#include "client/billing/proof.h"
#include "client/gateway/api.h"
#include "client/input/table_record.h"
#include "core/base/text.h"
#include "core/http/reply_forms.h"

namespace barkprint::inline gateway {
namespace {

HttpReply Download(Format format, const ResultPrinting& print) {
  return {.type = format == Format::kCsv
                      ? "text/csv; charset=utf-8"
                      : "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
          .headers = {{"Content-Disposition", "attachment"}},
          .stream = [format, print](const ChunkSink& sink, int64_t /*first_byte*/) {
            WriteResults(format, sink, print);
          }};
}

// Whatever the server would refuse is refused while the reply's status can say so.
v1::ListPlaysRequest CheckedPlays(const ApiCall& call) {
  v1::ListPlaysRequest plays = call.selection();
  plays.set_kind(v1::Segment::KIND_PLAY);
  plays.set_page_size(1);
  call.server.Call(v1::kListPlays, plays);
  return plays;
}

template <Format kFormat>
HttpReply GetPlays(const ApiCall& call) {
  return Download(kFormat, std::bind_front(PrintSegments, call.server, CheckedPlays(call)));
}

HttpReply GetProof(const ApiCall& call) {
  const v1::ListPlaysRequest plays = CheckedPlays(call);
  const ProofOptions options{call.given.value("title", ProofTitle(call.server, plays)),
                             call.airchecks};
  return {.type = "text/html; charset=utf-8",
          .headers = {{"Content-Disposition", Attachment(options.title, ".html")}},
          .stream = [server = call.server, plays, options](const ChunkSink& sink,
                                                           int64_t /*first_byte*/) {
            WriteProof(server, plays, options, sink);
          }};
}

BookingCheck::Options CheckOptionsIn(const ApiCall& call) {
  const BookingCheck::Options usual;
  return {
      .sheet =
          {.order = DateOrderNamed(call.Text("date_order")),
           .order_advice =
               "choose Day first or Month first under Dates, which is the parameter date_order"},
      .time_zone = call.span().time_zone,
      .default_time_zone = call.span().default_time_zone,
      .tolerance_seconds =
          std::min(call.given.value("tolerance_seconds", usual.tolerance_seconds), 86400.0),
      .min_aired = call.given.value("min_aired", usual.min_aired),
      .max_shift_hours =
          std::min(call.given.value("max_shift_hours", usual.max_shift_hours), 168.0),
      .by = call.given.value("by", "station"),
      .price = call.Text("price")};
}

HttpReply PostBookings(const ApiCall& call) {
  CheckReadable(call.server);
  std::string sheet;
  call.read_file([&](std::string_view bytes) {
    if (sheet.append(bytes).size() > kMostTableBytes)
      throw Error(ErrorCode::kLimitExceeded, "the sheet has more than 100 MB");
  });
  const auto messages = std::make_shared<std::vector<std::string>>();
  const auto check = std::make_shared<BookingCheck>(
      call.server, SheetFile{"the sheet", sheet}, CheckOptionsIn(call),
      [messages](std::string_view message) { messages->emplace_back(message); });
  if (const std::string format = call.Text("format"); format == "csv" || format == "xlsx") {
    return Download(format == "csv" ? Format::kCsv : Format::kXlsx, [check](const Output& output) {
      check->PrintVerdicts(output);
      return true;
    });
  }
  Json answer = {{"verdicts", Json::array()},
                 {"totals", Json::array()},
                 {"grand_total", check->GrandTotal().ToJson()},
                 {"complete", check->complete()}};
  check->ForEachVerdict([&](const Row& row) { answer["verdicts"].push_back(row.ToJson()); });
  if (check->totals_problem().empty()) {
    for (const Row& row : check->Totals()) answer["totals"].push_back(row.ToJson());
  } else {
    messages->push_back("there are no totals: " + check->totals_problem());
  }
  answer["messages"] = *messages;
  return JsonReply(answer);
}

}  // namespace

Routes BillingRoutes() {
  return {{"getPlaysCsv", GetPlays<Format::kCsv>},
          {"getPlaysWorkbook", GetPlays<Format::kXlsx>},
          {"getProof", GetProof},
          {"reconcile", PostBookings}};
}

}  // namespace barkprint::inline gateway
