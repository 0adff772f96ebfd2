#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "client/console/api.h"
#include "client/console/play_totals.h"
#include "client/segment_printer.h"
#include "client/stream/aircheck_cut.h"
#include "client/time_bounds.h"
#include "client/track_text.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

using v1::Segment;

constexpr int kLargestPage = 1000;
constexpr size_t kPlaysInBatch = 100;
constexpr size_t kCsvChunkBytes = 1 << 16;
constexpr Micros kLongestTimeline = 2 * kMicrosPerDay;

const TimeZone& Utc() {
  static const TimeZone kUtc("UTC");
  return kUtc;
}

// The part of the log that the parameters station, from, to, track, type and search name.
class LogFilter {
 public:
  explicit LogFilter(const ApiCall& call)
      : server_(call.server),
        track_id_(call.request.Parameter("track")),
        type_(TypeOfName(call.request.Parameter("type"))),
        text_(FoldCase(Trim(call.request.Parameter("search")))) {
    SetBounds({.from = call.request.Parameter("from"), .to = call.request.Parameter("to")}, Utc(),
              air_);
    air_.set_station(call.request.Parameter("station"));
    air_.set_page_size(kLargestPage);
  }

  bool names_tracks() const { return !track_id_.empty() || type_ != 0 || !text_.empty(); }

  // Every segment of the stations and times.
  const v1::ListPlaysRequest& air() const { return air_; }

  // The plays among them, of which those that pass `Mentions` fit.
  v1::ListPlaysRequest plays() const {
    v1::ListPlaysRequest request = air_;
    request.set_kind(Segment::KIND_PLAY);
    request.set_track_id(track_id_);
    request.set_track_type(type_);
    return request;
  }

  bool Mentions(const Segment& segment) const {
    const v1::Track& track = segment.track();
    const auto has_text = [this](const std::string& detail) {
      return FoldCase(detail).find(text_) != std::string::npos;
    };
    return text_.empty() || FoldCase(track.id()).starts_with(text_) ||
           std::ranges::any_of(std::array{track.title(), track.artist(), track.album(),
                                          track.composer(), track.label(), track.isrc()},
                               has_text) ||
           std::any_of(track.fields().begin(), track.fields().end(),
                       [&](const auto& field) { return has_text(field.second); });
  }

  void ForEach(const v1::ListPlaysRequest& request,
               const std::function<void(const Segment&)>& visit,
               const std::function<void()>& after_page = {}) const {
    server_.ForEachPage<v1::ListPlaysResponse>("Monitoring/ListPlays", request,
                                               [&](const auto& page) {
                                                 for (const Segment& segment : page.segments()) {
                                                   if (Mentions(segment)) visit(segment);
                                                 }
                                                 if (after_page) after_page();
                                               });
  }

 private:
  Connection server_;
  std::string track_id_;
  v1::TrackType type_;
  std::string text_;
  v1::ListPlaysRequest air_;
};

Json StationJson(const v1::Station& station) {
  const auto time = [](bool known, const google::protobuf::Timestamp& stamp) {
    return known ? Json(Utc().Rfc3339(MicrosOf(stamp))) : Json();
  };
  return {{"name", station.name()},
          {"link", EnumWord(v1::Link::State_Name(station.link().state()))},
          {"problem", station.link().problem()},
          {"reconnects", station.link().reconnects()},
          {"now_playing",
           station.has_now_playing() ? SegmentJson(station.now_playing(), Utc()) : Json()},
          {"silent_seconds", station.silent_seconds()},
          {"heard_until", time(station.has_heard_until(), station.heard_until())},
          {"logged_until", time(station.has_logged_until(), station.logged_until())}};
}

HttpReply GetStations(const ApiCall& call) {
  Json stations = Json::array();
  v1::ListStationsRequest request;
  request.set_page_size(kLargestPage);
  call.server.ForEachPage<v1::ListStationsResponse>(
      "Monitoring/ListStations", request, [&](const auto& page) {
        for (const v1::Station& station : page.stations()) stations.push_back(StationJson(station));
      });
  return JsonReply(stations);
}

// The log is listed by start, so what reaches into a stretch is looked for ever further back.
std::vector<Segment> ReachingInto(const LogFilter& filter) {
  const Micros start = BoundsOf(filter.air()).first;
  std::vector<Segment> earlier;
  for (const Micros reach : {kMicrosPerDay / 24, 2 * kMicrosPerDay, 400 * kMicrosPerDay}) {
    v1::ListPlaysRequest request = filter.air();
    *request.mutable_from_time() = TimestampOf(std::max<Micros>(start - reach, 0));
    *request.mutable_to_time() = TimestampOf(start);
    if (reach > 2 * kMicrosPerDay) request.set_kind(Segment::KIND_GAP);
    filter.ForEach(request, [&](const Segment& segment) { earlier.push_back(segment); });
    if (!earlier.empty()) break;
  }
  std::erase_if(earlier, [&](const Segment& segment) { return TimesOf(segment).end <= start; });
  return earlier;
}

HttpReply GetTimeline(const ApiCall& call) {
  const LogFilter filter(call);
  if (filter.air().station().empty() || BoundsOf(filter.air()).size() > kLongestTimeline)
    throw InvalidInput("a timeline needs a station, and at most two days between from and to");
  Json segments = Json::array();
  PlayTotals totals;
  for (const Segment& segment : ReachingInto(filter))
    segments.push_back(SegmentJson(segment, Utc()));
  filter.ForEach(filter.air(), [&](const Segment& segment) {
    segments.push_back(SegmentJson(segment, Utc()));
    totals.Add(segment);
  });
  return JsonReply({{"segments", std::move(segments)}, {"totals", totals.ToJson()}});
}

// One page of the server's, so that the page can stop a search that finds little.
HttpReply GetPlays(const ApiCall& call) {
  const LogFilter filter(call);
  v1::ListPlaysRequest request = filter.plays();
  request.set_page_token(call.request.Parameter("next"));
  if (call.request.Parameter("search").empty()) request.set_page_size(kPlaysInBatch);
  const auto page = call.server.Call<v1::ListPlaysResponse>("Monitoring/ListPlays", request);
  Json plays = Json::array();
  for (const Segment& play : page.segments()) {
    if (filter.Mentions(play)) plays.push_back(SegmentJson(play, Utc()));
  }
  return JsonReply({{"plays", std::move(plays)}, {"next", page.next_page_token()}});
}

// Raises a refusal while the reply's status can still say so.
void CheckReadable(const ApiCall& call, v1::ListPlaysRequest request) {
  request.set_page_size(1);
  call.server.Call<v1::ListPlaysResponse>("Monitoring/ListPlays", request);
}

HttpReply GetTotals(const ApiCall& call) {
  const LogFilter filter(call);
  CheckReadable(call, filter.air());
  return {.type = "application/json; charset=utf-8",
          .stream = [filter](const ChunkSink& sink, int64_t /*first_byte*/) {
            PlayTotals totals;
            // JSON may start with spaces. Writing them ends a long count that nobody waits for.
            filter.ForEach(
                filter.names_tracks() ? filter.plays() : filter.air(),
                [&](const Segment& segment) { totals.Add(segment); }, [&] { sink(" "); });
            sink(JsonReply(totals.ToJson()).body);
          }};
}

HttpReply GetCsv(const ApiCall& call) {
  const LogFilter filter(call);
  CheckReadable(call, filter.air());
  const auto write = [filter, zone = TimeZone(ViewerZone(call.request))](const ChunkSink& sink,
                                                                         int64_t /*first_byte*/) {
    std::set<std::string> fields;
    filter.ForEach(filter.plays(), [&](const Segment& play) {
      for (const auto& field : play.track().fields()) fields.insert(field.first);
    });
    std::string waiting = "\xEF\xBB\xBF";  // Without this mark, Excel does not read UTF-8.
    SegmentPrinter printer(Format::kCsv, zone,
                           {.fields = {fields.begin(), fields.end()},
                            .sink = [&waiting](std::string_view row) { waiting += row; }});
    filter.ForEach(filter.plays(), [&](const Segment& play) {
      printer.Print(play);
      if (waiting.size() >= kCsvChunkBytes) sink(std::exchange(waiting, {}));
    });
    sink(waiting);
  };
  return {.type = "text/csv; charset=utf-8",
          .headers = {{"Content-Disposition", "attachment"}},
          .stream = write};
}

Segment NamedSegment(const ApiCall& call) {
  v1::GetPlayRequest request;
  request.set_id(call.request.Parameter("id"));
  return call.server.Call<Segment>("Monitoring/GetPlay", request);
}

std::optional<AircheckCut> AircheckOf(const ApiCall& call, const Segment& segment) {
  if (call.airchecks.empty() || segment.kind() == Segment::KIND_GAP) return std::nullopt;
  AircheckCut cut(call.airchecks, segment.station(), TimesOf(segment));
  return cut.has_no_files() ? std::nullopt : std::optional(std::move(cut));
}

HttpReply GetSegment(const ApiCall& call) {
  const Segment segment = NamedSegment(call);
  return JsonReply({{"segment", SegmentJson(segment, Utc())},
                    {"evidence", segment.has_track()
                                     ? EvidenceJson(StoryOfPlay(segment, ViewerZone(call.request)))
                                     : Json()},
                    {"keeps_airchecks", !call.airchecks.empty()},
                    {"may_have_audio", AircheckOf(call, segment).has_value()}});
}

// Apart from the segment, since it takes decoding.
HttpReply GetRecorded(const ApiCall& call) {
  const std::optional<AircheckCut> cut = AircheckOf(call, NamedSegment(call));
  return JsonReply({{"seconds", cut ? cut->Write([](std::string_view /*bytes*/) {}) : 0}});
}

HttpReply GetAudio(const ApiCall& call) {
  const std::optional<AircheckCut> cut = AircheckOf(call, NamedSegment(call));
  if (!cut) throw Error(ErrorCode::kNotFound, "no aircheck of this segment is kept");
  return {.type = "audio/wav",
          .stream = [cut = *cut](const ChunkSink& sink, int64_t first) { cut.Write(sink, first); },
          .stream_bytes = cut->size_bytes()};
}

}  // namespace

Routes LogRoutes() {
  return {{"GET /api/stations", GetStations}, {"GET /api/timeline", GetTimeline},
          {"GET /api/plays", GetPlays},       {"GET /api/totals", GetTotals},
          {"GET /api/plays.csv", GetCsv},     {"GET /api/segment", GetSegment},
          {"GET /api/recorded", GetRecorded}, {"GET /api/audio", GetAudio}};
}

}  // namespace barkprint
