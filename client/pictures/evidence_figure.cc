#include "client/pictures/evidence_figure.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "client/results/segment_rows.h"
#include "client/results/track_rows.h"
#include "core/calendar/time_zone.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline pictures {
namespace {

constexpr double kWeakShare = 0.6;  // Of the usual agreement.
constexpr double kShortestWeakSeconds = 2;
constexpr double kLongestBridgeSeconds = 1;  // Such as a speaker's breath.
constexpr size_t kMostNamedStretches = 3;

double SecondsOf(const google::protobuf::Timestamp& time) { return ToSeconds(MicrosOf(time)); }

std::string NameOf(const v1::Track& track) {
  const std::string title = track.title().empty() ? ShortId(track) : track.title();
  return track.artist().empty() ? title : title + " – " + track.artist();
}

std::string SpeedText(double rate) {
  if (std::abs(rate - 1) < 0.0025) return "at its own speed";
  return fmt::format("{:.1f}% {}", 100 * std::abs(rate - 1), rate > 1 ? "faster" : "slower");
}

std::optional<FrameValues> SharesOf(const std::string& bytes) {
  Frame frame;
  if (bytes.size() != frame.size()) return std::nullopt;
  std::ranges::copy(bytes, frame.begin());
  return FrameShares(frame);
}

int SumOver(const EvidenceFigure& figure, const Interval& times) {
  int sum = 0;
  for (size_t i = 0; i < figure.agreement.size(); ++i) {
    const double first = figure.first_second + static_cast<double>(i) * figure.seconds_per_value;
    if (first < times.end && first + figure.seconds_per_value > times.first)
      sum += figure.agreement[i];
  }
  return sum;
}

void AddPeaks(const v1::PeakEvidence& peaks, EvidenceFigure& figure) {
  if (!(peaks.seconds() > 0)) return;
  const double first = SecondsOf(peaks.start_time());
  figure.peak_times = {first, first + peaks.seconds()};
  for (int i = 0; i < std::min({peaks.ticks_size(), peaks.hertz_size(), peaks.found_size()}); ++i)
    figure.peaks.push_back({first + TicksToSeconds(peaks.ticks(i)),
                            static_cast<double>(peaks.hertz(i)), peaks.found(i)});
}

void AddCells(const v1::CellEvidence& cells, EvidenceFigure& figure) {
  if (!(cells.seconds() > 0)) return;
  const double first = SecondsOf(cells.start_time());
  figure.cell_times = {first, first + cells.seconds()};
  const int count = std::min({cells.quarters_size(), cells.channels_size(), cells.states_size()});
  for (int i = 0; i < count; ++i) {
    figure.cells.push_back({first + cells.quarters(i) / 4.0,
                            static_cast<int>(cells.channels(i) % kCarrierChannels),
                            cells.states(i)});
  }
}

// Of several pairs of frames, the one where the signs agree most.
void AddEvidence(const v1::Evidence& evidence, EvidenceFigure& figure) {
  figure.first_second = SecondsOf(evidence.start_time());
  if (evidence.seconds_per_value() > 0) {
    figure.seconds_per_value = evidence.seconds_per_value();
    figure.agreement.assign(evidence.agreement().begin(), evidence.agreement().end());
  }
  AddPeaks(evidence.peaks(), figure);
  AddCells(evidence.cells(), figure);
  if (figure.accepted)
    figure.weak = WeakStretches(figure.agreement, figure.first_second, figure.seconds_per_value);
  if (evidence.fingerprint_version() != kFingerprintVersion) return;
  for (int i = 0; i < std::min(evidence.air_frames_size(), evidence.recording_frames_size()); ++i) {
    const double first = SecondsOf(evidence.frames_time()) + i;
    const Interval times{first, first + kFrameSeconds};
    const auto heard = SharesOf(evidence.air_frames(i));
    const auto recording = SharesOf(evidence.recording_frames(i));
    if (!heard || !recording) continue;
    if (!figure.frames || SumOver(figure, times) > SumOver(figure, figure.frames->times))
      figure.frames = {times, *heard, *recording};
  }
}

std::string AgreementText(const EvidenceFigure& figure) {
  const std::optional<double> mean = figure.MeanAgreement();
  if (!mean) return "";
  std::string text = fmt::format(" The two agree by {}% on average", std::lround(*mean));
  if (figure.weak.empty()) return text + ".";
  std::vector<std::string> places;
  places.reserve(figure.weak.size());
  for (const Interval& weak : figure.weak)
    places.push_back("from " + figure.time_text(weak.first) + " to " + figure.time_text(weak.end));
  if (places.size() > kMostNamedStretches) places = {fmt::format("in {} places", places.size())};
  return fmt::format("{}, and much less {}: a voice, other sound, silence or an edit fell there.",
                     text, fmt::join(places, " and "));
}

std::string MatchText(const std::string& name, const v1::Explanation& explanation) {
  const v1::Match& match = explanation.match();
  std::string text = match.offset_seconds() > -0.5
                         ? fmt::format("{} is this recording from {} on", name,
                                       ClockText(std::max(0.0, match.offset_seconds())))
                         : fmt::format("This recording starts {} into {}",
                                       ClockText(-match.offset_seconds() / match.rate()), name);
  text += ", played " + SpeedText(match.rate()) + ".";
  if (!match.has_score()) return text;
  return fmt::format("{} It scores {:.1f}, where a match needs {:.1f}.", text, match.score(),
                     explanation.needed_score());
}

std::string RefusalText(const std::string& name, const v1::Explanation& explanation) {
  const v1::Match& match = explanation.match();
  const std::string text =
      fmt::format("No recording matches {}. The closest candidate was {}, at {}", name,
                  NameOf(match.track()), ClockText(std::max(0.0, match.offset_seconds())));
  if (!match.has_score()) return text + ", but its fingerprint holds too little to be sure.";
  return fmt::format(
      "{}. It scores {:.1f}, where a match needs {:.1f}{}.", text, match.score(),
      explanation.needed_score(),
      match.score() < explanation.needed_score()
          ? ""
          : ", but too little of the sound agrees, as when two pieces share a sample");
}

}  // namespace

int64_t EvidenceFigure::FoundPeaks() const { return std::ranges::count(peaks, true, &Peak::found); }

int64_t EvidenceFigure::CellsThat(v1::CellEvidence::State state) const {
  return std::ranges::count(cells, state, &Cell::state);
}

std::optional<double> EvidenceFigure::MeanAgreement() const {
  if (agreement.empty()) return std::nullopt;
  return std::accumulate(agreement.begin(), agreement.end(), 0.0) /
         static_cast<double>(agreement.size());
}

std::vector<Interval> WeakStretches(const std::vector<int>& agreement, double first_second,
                                    double seconds_per_value) {
  if (agreement.empty()) return {};
  std::vector<int> sorted = agreement;
  std::ranges::sort(sorted);
  const double limit = kWeakShare * sorted[sorted.size() * 3 / 4];
  std::vector<Interval> weak;
  for (size_t i = 0; i < agreement.size(); ++i) {
    if (agreement[i] >= limit) continue;
    const double first = static_cast<double>(i) * seconds_per_value;
    if (weak.empty() || first - weak.back().end > kLongestBridgeSeconds) weak.push_back({first});
    weak.back().end = first + seconds_per_value;
  }
  std::erase_if(weak,
                [](const Interval& one) { return one.end - one.first < kShortestWeakSeconds; });
  for (Interval& one : weak) one = {first_second + one.first, first_second + one.end};
  return weak;
}

std::vector<EvidenceFigure> FiguresOfClip(const std::string& name,
                                          const v1::ExplainResponse& response) {
  const std::string quoted = "“" + name + "”";
  const EvidenceFigure blank{
      .verdict = "No match",
      .title = name,
      .summary = "No recording matches " + quoted + ", and none came close enough to be compared.",
      .heard_name = "The clip",
      .time_name = "Time in the clip",
      .time_text = ClockText};
  if (response.explanations().empty()) return {blank};
  std::vector<EvidenceFigure> figures;
  for (const v1::Explanation& explanation : response.explanations()) {
    EvidenceFigure& figure = figures.emplace_back(blank);
    const v1::Track& track = explanation.match().track();
    figure.accepted = explanation.accepted();
    figure.reference = "Track " + ShortId(track);
    if (figure.accepted) {
      figure.verdict = "Match";
      figure.title = NameOf(track);
    }
    AddEvidence(explanation.evidence(), figure);
    figure.summary =
        (figure.accepted ? MatchText : RefusalText)(quoted, explanation) + AgreementText(figure);
  }
  return figures;
}

EvidenceFigure FigureOfPlay(const v1::Segment& play, const Zones& zones) {
  const TimeZone zone = zones.For(play.time_zone());
  const TimeRange times = TimesOf(play);
  const std::string stamp = zone.Rfc3339(times.first);
  const std::string offset = stamp.ends_with('Z') ? "UTC" : "UTC" + stamp.substr(stamp.size() - 6);
  EvidenceFigure figure{
      .accepted = true,
      .verdict = play.corrected() ? "Corrected play" : "Logged play",
      .title = NameOf(play.track()),
      .reference = fmt::format("Track {} · Segment {}, revision {}", ShortId(play.track()),
                               play.id(), play.revision()),
      .heard_name = "The air",
      .time_name = "Time on air (" + offset + ")",
      .time_text = [zone](double seconds) { return zone.TimeOfDay(ToMicros(seconds)); }};
  AddEvidence(play.evidence(), figure);
  figure.summary = fmt::format(
      "{} played {:.0f}% of this recording, {}, on {} from {} to {} ({}).{}", play.station(),
      100 * play.coverage(), SpeedText(play.rate()), zone.Date(times.first),
      zone.TimeOfDay(times.first), zone.TimeOfDay(times.end),
      offset == "UTC" && zone.name().ends_with("UTC") ? offset : zone.name() + ", " + offset,
      AgreementText(figure));
  if (const std::string note = NoteOf(play); !note.empty())
    figure.summary += " Note: " + note + ".";
  return figure;
}

}  // namespace barkprint::inline pictures
