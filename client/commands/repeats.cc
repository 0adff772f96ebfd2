#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "barkprint/v1/describing.pb.h"
#include "client/commands/aircheck.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/cli/time_bounds.h"
#include "client/cli/terminal.h"
#include "client/results/track_rows.h"
#include "client/remote/connection.h"
#include "client/results/segment_rows.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct RepeatListOptions {
  LogSpan span;
  bool airings = false;
  int min_airings = 2;
  double min_seconds = 0;
};

struct RepeatNameOptions {
  std::string id;
  Details details;
  double trim_start = 0;
  double trim_end = 0;
  LogSpan span;
};

constexpr size_t kProgressSteps = 100;

double SecondsOf(const v1::Airing& airing) { return ToSeconds(TimesOf(airing).size()); }

class RepeatPrinter {
 public:
  RepeatPrinter(Format format, const TimeZone& zone, bool each_airing)
      : zone_(zone), each_airing_(each_airing), printer_(format, LayoutOf(each_airing)) {}

  void Print(const v1::Repeat& repeat) {
    const std::string& id = repeat.sample().id();
    std::set<std::string> stations;
    Json airings = Json::array();
    for (const v1::Airing& airing : repeat.airings()) {
      stations.insert(airing.station());
      airings.push_back(AiringJson(airing));
      if (each_airing_) PrintAiring(id, airing);
    }
    const double seconds = SecondsOf(repeat.sample());
    printer_.PrintJson({{"id", id},
                        {"airing_count", repeat.airing_count()},
                        {"duration_seconds", Rounded(seconds, 2)},
                        {"stations", stations},
                        {"sample", AiringJson(repeat.sample())},
                        {"airings", airings}});
    if (each_airing_ || repeat.airings().empty()) return;
    const std::string count = std::to_string(repeat.airing_count());
    const Micros first = TimesOf(*repeat.airings().begin()).first;
    const Micros last = TimesOf(*repeat.airings().rbegin()).first;
    const std::string names = fmt::format("{}", fmt::join(stations, ", "));
    printer_.PrintTable({id, count, ClockText(seconds), When(first), When(last), names});
    printer_.PrintCsv(
        {id, count, NumberText(seconds, 2), zone_.Rfc3339(first), zone_.Rfc3339(last), names});
  }

 private:
  static Printer::Layout LayoutOf(bool each_airing) {
    if (each_airing) {
      return {
          .table = {{"REPEAT"}, {"AIRING"}, {"START"}, {"LENGTH", true}, {"STATION"}},
          .csv = {
              {"repeat"}, {"id"}, {"station"}, {"start_time"}, {"end_time"}, {"coverage", true}}};
    }
    return {
        .table = {{"ID"}, {"AIRINGS", true}, {"LENGTH", true}, {"FIRST"}, {"LAST"}, {"STATIONS"}},
        .csv = {{"id"},
                {"airing_count", true},
                {"duration_seconds", true},
                {"first_time"},
                {"last_time"},
                {"stations"}}};
  }

  std::string When(Micros time) const { return zone_.Date(time) + " " + zone_.TimeOfDay(time); }

  Json AiringJson(const v1::Airing& airing) const {
    return {{"id", airing.id()},
            {"station", airing.station()},
            {"start_time", zone_.Rfc3339(TimesOf(airing).first)},
            {"end_time", zone_.Rfc3339(TimesOf(airing).end)},
            {"coverage", Rounded(airing.coverage(), 3)}};
  }

  void PrintAiring(const std::string& repeat, const v1::Airing& airing) {
    const TimeRange times = TimesOf(airing);
    printer_.PrintTable(
        {repeat, airing.id(), When(times.first), ClockText(SecondsOf(airing)), airing.station()});
    printer_.PrintCsv({repeat, airing.id(), airing.station(), zone_.Rfc3339(times.first),
                       zone_.Rfc3339(times.end), NumberText(airing.coverage(), 3)});
  }

  TimeZone zone_;
  bool each_airing_;
  Printer printer_;
};

template <typename Request>
Request RequestFor(const LogSpan& span, const TimeZone& zone) {
  Request request;
  request.set_station(ToUtf8(span.station));
  SetBounds(span, zone, request);
  return request;
}

template <typename Response, typename Visit>
Response ForEachResponse(const CommonOptions& common, const std::string& method,
                         const google::protobuf::Message& request, const Visit& visit) {
  const Connection connection(common.server);
  connection.WaitUntilReady();
  const auto rpc = connection.Start(method);
  rpc->Write(request, /*last=*/true);
  Response response;
  while (rpc->Receive(response) == Rpc::Received::kResponse) visit(response);
  return response;
}

bool RunRepeatsList(const CommonOptions& common, const RepeatListOptions& options) {
  const TimeZone zone = ZoneOf(options.span.time_zone);
  const auto request = RequestFor<v1::FindRepeatsRequest>(options.span, zone);
  std::vector<v1::Repeat> repeats;
  auto progress = std::make_unique<ProgressBar>(kProgressSteps);
  size_t steps = 0;
  const auto last = ForEachResponse<v1::FindRepeatsResponse>(
      common, "Describing/FindRepeats", request, [&](const v1::FindRepeatsResponse& response) {
        for (; steps * response.total_seconds() < kProgressSteps * response.searched_seconds();
             ++steps)
          progress->Advance();
        const v1::Repeat& repeat = response.repeat();
        if (repeat.airing_count() >= options.min_airings &&
            SecondsOf(repeat.sample()) >= options.min_seconds)
          repeats.push_back(repeat);
      });
  progress.reset();
  {
    RepeatPrinter printer(common.format, zone, options.airings);
    for (const v1::Repeat& repeat : repeats) printer.Print(repeat);
  }
  if (last.has_cut_time()) {
    PrintMessage("there is more unidentified air than one search takes, so it began at " +
                 zone.Rfc3339(MicrosOf(last.cut_time())) + "; search earlier air with --to");
  }
  if (common.format == Format::kTable) {
    PrintMessage(fmt::format("{} {} in {} of unidentified air", repeats.size(),
                             repeats.size() == 1 ? "repeat" : "repeats",
                             ClockText(static_cast<double>(last.searched_seconds()))));
  }
  return true;
}

bool RunRepeatsHear(const CommonOptions& common, const AircheckOptions& options) {
  return SaveAircheck(common, options, [&](const Connection& connection) {
    v1::GetAiringRequest request;
    request.set_id(ToUtf8(options.segment_id));
    const auto airing = connection.Call<v1::Airing>("Describing/GetAiring", request);
    return AiredTime{airing.station(), TimesOf(airing),
                     "; \"barkprint repeats list --airings\" gives the ids of its other airings"};
  });
}

bool RunRepeatsName(const CommonOptions& common, const RepeatNameOptions& options) {
  const TimeZone zone = ZoneOf(options.span.time_zone);
  auto request = RequestFor<v1::NameRepeatRequest>(options.span, zone);
  request.set_id(ToUtf8(options.id));
  *request.mutable_track() = TrackOf(options.details);
  if (Trim(request.track().title()).empty()) throw WrongUsage("give it a name with --title");
  request.set_trim_start_seconds(options.trim_start);
  request.set_trim_end_seconds(options.trim_end);

  SegmentPrinter printer(common.format, zone, {.live = true, .with_change = true});
  v1::Track track;
  int added = 0;
  const auto last = ForEachResponse<v1::NameRepeatResponse>(
      common, "Describing/NameRepeat", request, [&](const v1::NameRepeatResponse& response) {
        if (response.has_track()) {
          track = response.track();
          PrintMessage(
              fmt::format("\"{}\" is in the catalog as {}", track.title(), ShortId(track)));
        }
        if (!response.warning().empty()) PrintMessage(response.warning());
        for (const v1::SegmentChange& change : response.changes()) {
          const v1::Segment& play = change.segment();
          if (play.has_track())
            printer.Print(play, EnumWord(v1::SegmentChange::Type_Name(change.type())));
          added += static_cast<int>(change.type() == v1::SegmentChange::TYPE_ADDED &&
                                    play.track().id() == track.id());
        }
      });
  PrintMessage(fmt::format("filled in {} of its plays from {} of kept air", added,
                           ClockText(static_cast<double>(last.searched_seconds()))));
  return true;
}

constexpr double kLongestRepeat = 900;

Argument IdArgument(std::string& id) {
  return {.names = "REPEAT",
          .target = &id,
          .help = "The id of a repeat or of one of its airings, as repeats list prints it",
          .required = true};
}

Arguments ListArguments(RepeatListOptions& options) {
  return SpanArguments(options.span) +
         Arguments{{"--airings", &options.airings, "Print a row for each airing"},
                   {.names = "--min-airings",
                    .target = &options.min_airings,
                    .help = "Only repeats that aired this often (default: 2)",
                    .range = {{2, 1000000}}},
                   {.names = "--min-seconds",
                    .target = &options.min_seconds,
                    .help = "Only repeats that last this long",
                    .range = {{0, kLongestRepeat}}}};
}

Arguments NameArguments(RepeatNameOptions& options) {
  return Arguments{IdArgument(options.id),
                   TypeArgument(options.details, "What it is (default: music)"),
                   DetailArgument(options.details, "id", "The new track's id")} +
         DetailArguments(options.details) +
         Arguments{{.names = "--trim-start",
                    .target = &options.trim_start,
                    .help = "Seconds to leave off its start",
                    .range = {{0, kLongestRepeat}}},
                   {.names = "--trim-end",
                    .target = &options.trim_end,
                    .help = "Seconds to leave off its end",
                    .range = {{0, kLongestRepeat}}}} +
         SpanArguments(options.span);
}

}  // namespace

CommandSpec RepeatsCommand() {
  CommandSpec repeats{"repeats", "Find, hear and name unknown sounds that aired more than once",
                      "repeats list --from yesterday"};
  repeats.subcommands = {
      DefineCommand({"list", "List them, the most aired first", "repeats list --min-airings 5"},
                    RunRepeatsList, ListArguments),
      DefineCommand({"hear", "Export the audio of one",
                     "repeats hear 5d41402a019b42c7e6d303c0 --record airchecks --output new.wav"},
                    RunRepeatsHear,
                    [](AircheckOptions& options) {
                      return Arguments{IdArgument(options.segment_id)} + ExportArguments(options);
                    }),
      DefineCommand({"name", "Add one to the catalog, and fill in its past plays",
                     "repeats name 5d41402a019b42c7e6d303c0 --title \"Winter sale\" --type advert"},
                    RunRepeatsName, NameArguments)};
  return repeats;
}

}  // namespace barkprint::inline commands
