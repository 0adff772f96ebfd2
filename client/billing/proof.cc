#include "client/billing/proof.h"

#include <absl/strings/escaping.h>
#include <fmt/format.h>

#include "client/airchecks/aircheck_cut.h"
#include "client/pictures/evidence_svg.h"
#include "client/pictures/markup.h"
#include "client/remote/log_query.h"
#include "client/remote/play_calls.h"
#include "client/remote/track_calls.h"
#include "client/results/correction_rows.h"
#include "client/results/segment_rows.h"
#include "client/results/track_rows.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline billing {

std::string_view ProofStyle();  // Built from proof.css.

namespace {

constexpr Micros kMargin = 2 * kMicrosPerSecond;  // Of audio on each side.
constexpr double kMissingWorthANote = 0.5;        // In seconds.

std::string DataUrl(const std::string& type, const std::string& bytes) {
  return "data:" + type + ";base64," + absl::Base64Escape(bytes);
}

std::string UserText(const std::string& text) { return "<bdi>" + MarkupText(text) + "</bdi>"; }

// Never its source, which is a path of the operator's.
std::string NameOf(const v1::Track& track) {
  return UserText(track.title().empty() ? ShortId(track) : track.title());
}

std::string Moment(Micros time, const TimeZone& zone) {
  return zone.Format("<time>%F</time> <time>%T %Z</time>", time);
}

class ProofWriter {
 public:
  ProofWriter(const Connection& connection, const v1::ListPlaysRequest& request,
              const ProofOptions& options, const TextSink& sink)
      : connection_(connection),
        request_(request),
        zones_(ZonesOf(request.period())),
        options_(options),
        sink_(sink) {}

  ProofCounts Write() {
    ForEachSegment(connection_, request_, [this](const v1::Segment& play) {
      if (play.has_track()) plays_.emplace_back(play).clear_evidence();
    });
    const size_t detailed = std::min<size_t>(plays_.size(), options_.most_detailed);
    for (size_t i = 0; i < detailed; ++i) detailed_.insert(i * plays_.size() / detailed);
    WriteHead();
    if (!plays_.empty()) {
      WriteSummary();
      WriteList();
    }
    if (detailed > 0) sink_("<h2>Evidence</h2>\n");
    if (detailed > 0 && detailed < plays_.size())
      sink_(fmt::format("<p>These are {} of the {} airings, spread evenly.</p>\n", detailed,
                        plays_.size()));
    for (const size_t i : detailed_) WriteEvidence(i);
    if (lacking_audio_ > 0)
      sink_(
          fmt::format("<p><strong>Audio is missing, in part or whole, for {} of these {} "
                      "airings.</strong></p>\n",
                      lacking_audio_, detailed));
    sink_("</html>\n");
    return {plays_.size(), lacking_audio_};
  }

 private:
  TimeZone ZoneOfPlay(const v1::Segment& play) const { return zones_.For(play.time_zone()); }

  std::string PeriodText(const TimeZone& zone) const {
    const v1::Period& period = request_.period();
    return (period.from().empty() ? "" : " from " + Moment(zone.Parse(period.from()).first, zone)) +
           (period.to().empty() ? "" : " up to " + Moment(zone.Parse(period.to()).end, zone));
  }

  // Once for each zone of the listed airings.
  std::string PeriodsText() const {
    std::set<std::string> zones;
    for (const v1::Segment& play : plays_) zones.insert(ZoneOfPlay(play).name());
    if (zones.empty()) return PeriodText(zones_.usual());
    std::set<std::string> periods;
    for (const std::string& zone : zones) periods.insert(PeriodText(TimeZone(zone)));
    return fmt::format("{}", fmt::join(periods, " and"));
  }

  void WriteHead() const {
    const TimeZone zone = plays_.empty() ? zones_.usual() : ZoneOfPlay(plays_.front());
    const std::string title =
        MarkupText(options_.title.empty() ? ProofTitle(connection_, request_) : options_.title);
    sink_(fmt::format(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
<h1><bdi>{0}</bdi></h1>
<p class="muted">Airings{2}, as logged by Barkprint. Made {3}.</p>
<p><strong>{4} airing{5}</strong></p>
)",
                      title, ProofStyle(), PeriodsText(), Moment(Now(), zone), plays_.size(),
                      plays_.size() == 1 ? "" : "s"));
  }

  void WriteSummary() const {
    struct ProofSum {
      std::string name;
      int64_t plays = 0;
      int64_t corrected = 0;
      double seconds = 0;
    };
    std::map<std::pair<std::string, std::string>, ProofSum> sums;
    for (const v1::Segment& play : plays_) {
      ProofSum& sum = sums[{play.station(), play.track().id()}];
      sum = {NameOf(play.track()), sum.plays + 1, sum.corrected + (play.corrected() ? 1 : 0),
             sum.seconds + ToSeconds(TimesOf(play).size())};
    }
    sink_(
        "<h2>Summary</h2>\n<table><thead><tr><th>Station<th>Recording<th class=number>Airings<th "
        "class=number>Corrected<th class=number>Airtime<tbody>\n");
    for (const auto& [key, sum] : sums) {
      sink_(fmt::format(
          "<tr><td>{}<td>{}<td class=number>{}<td class=number>{}<td class=number>{}\n",
          UserText(key.first), sum.name, sum.plays, sum.corrected, ClockText(sum.seconds)));
    }
    sink_("</table>\n");
  }

  void WriteList() const {
    sink_(
        "<h2>Airings</h2>\n<table><thead><tr><th "
        "class=number>No.<th>Start<th>Station<th>Recording<th class=number>Length<th "
        "class=number>Aired<th>Note<tbody>\n");
    for (size_t i = 0; i < plays_.size(); ++i) {
      const v1::Segment& play = plays_[i];
      sink_(
          fmt::format("<tr><td class=number>{}<td>{}<td>{}<td>{}<td class=number>{}<td "
                      "class=number>{:.0f}%<td>{}\n",
                      detailed_.contains(i) ? fmt::format(R"(<a href="#airing{0}">{0}</a>)", i + 1)
                                            : std::to_string(i + 1),
                      Moment(TimesOf(play).first, ZoneOfPlay(play)), UserText(play.station()),
                      NameOf(play.track()), ClockText(ToSeconds(TimesOf(play).size())),
                      100 * play.coverage(), MarkupText(NoteOf(play))));
    }
    sink_("</table>\n");
  }

  void WriteEvidence(size_t index) {
    const v1::Segment play = connection_.CallWithId(v1::kGetPlay, plays_[index].id());
    const TimeZone zone = ZoneOfPlay(play);
    const TimeRange times = TimesOf(play);
    sink_(fmt::format("<article id=airing{0}><h3>{0}. {1} on {2}, {3}</h3>\n", index + 1,
                      NameOf(plays_[index].track()), UserText(play.station()),
                      Moment(times.first, zone)));
    const v1::PlayHistory history = play.corrected()
                                        ? connection_.CallWithId(v1::kGetPlayHistory, play.id())
                                        : v1::PlayHistory();
    for (const v1::Correction& correction : history.corrections()) {
      sink_(fmt::format("<p><strong>A person {} this play</strong> on {}. {}</p>\n",
                        ActionName(correction), Moment(MicrosOf(correction.time()), zone),
                        UserText(correction.reason())));
    }
    if (play.has_evidence()) {
      const EvidenceFigure figure = FigureOfPlay(play, zones_);
      sink_(fmt::format("<img alt=\"{}\" src=\"{}\">\n", MarkupText(figure.summary),
                        DataUrl("image/svg+xml", EvidenceSvg(figure, PictureLayout::kWide))));
    } else {
      sink_("<p class=muted>No picture of its evidence is kept.</p>\n");
    }
    if (!options_.airchecks.empty()) WriteAudio(play);
    sink_("</article>\n");
  }

  void WriteAudio(const v1::Segment& play) {
    const TimeRange times = TimesOf(play);
    const AircheckCut::Mp3 audio =
        AircheckCut({options_.airchecks, connection_.cancelled()}, play.station_id(),
                    {std::max<Micros>(0, times.first - kMargin), times.end + kMargin})
            .ToMp3(times);
    const double missing = ToSeconds(times.size()) - audio.recorded_seconds;
    if (missing > kMissingWorthANote) ++lacking_audio_;
    if (audio.recorded_seconds == 0)
      return sink_("<p class=muted>No audio of this time is kept.</p>\n");
    if (missing > kMissingWorthANote)
      sink_(
          fmt::format("<p><strong>{:.1f} s of this airing were not recorded</strong>, and are "
                      "silence here.</p>\n",
                      missing));
    sink_("<audio controls preload=none src=\"" + DataUrl("audio/mpeg", audio.bytes) +
          "\"></audio>\n");
  }

  const Connection& connection_;
  const v1::ListPlaysRequest& request_;
  Zones zones_;
  const ProofOptions& options_;
  const TextSink& sink_;
  std::vector<v1::Segment> plays_;
  std::set<size_t> detailed_;
  size_t lacking_audio_ = 0;
};

}  // namespace

std::string ProofTitle(const Connection& connection, const v1::ListPlaysRequest& plays) {
  std::vector<std::string> names;
  for (const v1::FieldValue& field : plays.fields()) names.push_back(field.value());
  for (const std::string& id : plays.track_ids()) {
    const std::optional<v1::Track> track = FindLatestTrack(connection, id);
    names.push_back(track && !track->title().empty() ? track->title() : id);
  }
  names.push_back(plays.search());
  std::erase(names, "");
  return fmt::format("Proof of broadcast{}{}", names.empty() ? "" : ": ", fmt::join(names, ", "));
}

ProofCounts WriteProof(const Connection& connection, const v1::ListPlaysRequest& plays,
                       const ProofOptions& options, const TextSink& sink) {
  return ProofWriter(connection, plays, options, sink).Write();
}

}  // namespace barkprint::inline billing
