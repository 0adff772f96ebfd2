#include "client/net/dash_manifest.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <pugixml.hpp>

#include "client/net/url.h"
#include "core/audio/language.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "proto/rfc3339.h"

// By ISO/IEC 23009-1.

namespace barkprint::inline net {
namespace {

using Node = pugi::xml_node;

constexpr size_t kLargestManifest = 4 << 20;
constexpr size_t kLongestTemplate = 1 << 16;
constexpr size_t kMostPeriods = 2000;
constexpr size_t kMostTimeSources = 3;
constexpr double kLeastSeconds = 0.01;  // Less of a segment within its period is rounding.
constexpr double kLiveWindowSeconds = 120;
constexpr double kClockError = 1.5;  // Where only the clock says that a segment is there.
constexpr double kLargestValue = 1e18;

double Bounded(double number) { return number > 0 ? std::min(number, kLargestValue) : 0; }

// Times in a manifest's own units need more digits than a double has.
int64_t Whole(const pugi::xml_attribute& attribute, int64_t otherwise) {
  return static_cast<int64_t>(
      std::min<uint64_t>(attribute.as_ullong(otherwise), uint64_t{1} << 61));
}

// As in "P1DT2H3M4.5S".
double SecondsOfDuration(const char* text) {
  static const std::map<char, double> kUnits = {{'D', 86400}, {'H', 3600}, {'M', 60}, {'S', 1}};
  double seconds = 0;
  for (char* unit = nullptr; *text != '\0'; text = *unit == '\0' ? unit : unit + 1) {
    const double number = std::strtod(text, &unit);
    if (kUnits.contains(*unit)) seconds += Bounded(number) * kUnits.at(*unit);
  }
  return seconds;
}

bool HasValue(const Node& set, const char* descriptor, std::string_view value) {
  const auto all = set.children(descriptor);
  return std::any_of(all.begin(), all.end(),
                     [&](const Node& one) { return one.attribute("value").value() == value; });
}

bool IsAudio(const Node& set) {
  const std::string_view type =
      set.attribute("mimeType")
          .as_string(set.child("Representation").attribute("mimeType").value());
  return type.starts_with("audio") || set.attribute("contentType").value() == std::string("audio");
}

Node ChooseRepresentation(const Node& period, const std::string& language) {
  std::vector<Node> all;
  for (const Node& set : period.children("AdaptationSet")) {
    const std::string_view spoken = set.attribute("lang").value();
    if (!IsAudio(set) || !(language.empty() || spoken.empty() || IsLanguage(spoken, language)))
      continue;
    for (const Node& one : set.children("Representation")) all.push_back(one);
  }
  const auto best = std::ranges::min_element(all, {}, [](const Node& one) {
    const Node set = one.parent();
    return std::tuple(HasValue(set, "Role", "description") || HasValue(set, "Accessibility", "1"),
                      !HasValue(set, "Role", "main"), set.offset_debug(),
                      CostOfBandwidth(one.attribute("bandwidth").as_uint()));
  });
  return best == all.end() ? Node() : *best;
}

// Seconds of the presentation.
struct Span {
  double first = 0;
  double end = INFINITY;
};

// One period's segments of one representation, which inherits from the elements above it.
class PeriodReader {
 public:
  PeriodReader(const Node& representation, std::string url, const Span& period)
      : own_(representation),
        url_(std::move(url)),
        period_(period),
        scale_(static_cast<double>(std::max<int64_t>(1, Whole(Attribute("timescale"), 1)))),
        offset_(Whole(Attribute("presentationTimeOffset"), 0)) {
    for (const Node& level :
         {own_.root().child("MPD"), own_.parent().parent(), own_.parent(), own_}) {
      const std::string base(Trim(level.child_value("BaseURL")));
      if (!base.empty()) url_ = ResolvedUrl(base, url_);
    }
    for (Node one = Child("SegmentURL"); !one.empty(); one = one.next_sibling("SegmentURL"))
      listed_.push_back(one);
    ReadRuns();
  }

  // What the manifest lists segment by segment. Nothing if only the clock says what is there.
  std::optional<Span> listed() const {
    if (!is_explicit_) return std::nullopt;
    if (runs_.empty()) return Span{period_.first, period_.first};
    const Run& last = runs_.back();
    return Span{SecondsOf(runs_.front().time),
                std::min(period_.end, SecondsOf(last.time + last.count * last.duration))};
  }
  double last_seconds() const {
    return runs_.empty() ? 0 : static_cast<double>(runs_.back().duration) / scale_;
  }

  // Those that end within `ends`, cut to the period.
  void Read(const Span& ends, SegmentList& list) const {
    const double from = std::max(ends.first, period_.first + kLeastSeconds);
    for (const Run& run : runs_) {
      const double before =
          std::floor((from - SecondsOf(run.time)) * scale_ / static_cast<double>(run.duration));
      for (auto i = static_cast<int64_t>(Bounded(before)); i < run.count; ++i) {
        const int64_t time = run.time + i * run.duration;
        const Span whole{SecondsOf(time), SecondsOf(time + run.duration)};
        const Span aired{std::max(whole.first, period_.first), std::min(whole.end, period_.end)};
        if (aired.first > period_.end - kLeastSeconds || aired.end > ends.end) return;
        MediaSegment segment = SegmentAt(run.index + i, time);
        segment.first = aired.first;
        segment.end = aired.end;
        segment.seconds = aired.end - aired.first;
        segment.skipped_seconds = aired.first - whole.first;
        segment.is_cut = whole.end > period_.end + kLeastSeconds;
        segment.after_discontinuity = whole.first < period_.first + kLeastSeconds;
        list.Add(std::move(segment));
      }
    }
  }

 private:
  // Segments of one duration, in the representation's units.
  struct Run {
    int64_t time = 0;
    int64_t duration = 0;
    int64_t count = 0;
    int64_t index = 0;  // Of the first.
  };

  double SecondsOf(int64_t time) const {
    return period_.first + static_cast<double>(time - offset_) / scale_;
  }

  void ReadRuns() {
    constexpr int64_t kEndless = int64_t{1} << 62;
    Run next{.time = offset_};
    const auto add = [&](int64_t duration, int64_t count) {
      next.duration = std::max<int64_t>(1, duration);
      next.count = std::clamp<int64_t>(
          count, 0, (kEndless - std::max(next.time, next.index)) / next.duration);
      runs_.push_back(next);
      next.time += next.count * next.duration;
      next.index += next.count;
    };
    for (const Node& one : Child("SegmentTimeline").children("S")) {
      if (!one.attribute("t").empty()) next.time = Whole(one.attribute("t"), 0);
      if (!one.attribute("n").empty())
        next.index = Whole(one.attribute("n"), 0) - Whole(Attribute("startNumber"), 1);
      const int64_t duration = std::max<int64_t>(1, Whole(one.attribute("d"), 0));
      const int repeats = one.attribute("r").as_int();
      // A negative count repeats up to the next element, or else for as long as the period lasts.
      const pugi::xml_attribute until = one.next_sibling("S").attribute("t");
      is_explicit_ = repeats >= 0;
      add(duration, is_explicit_    ? repeats + int64_t{1}
                    : until.empty() ? kEndless
                                    : (Whole(until, 0) - next.time + duration - 1) / duration);
    }
    if (!Child("SegmentTimeline").empty()) return;
    const int64_t duration = Whole(Attribute("duration"), 0);
    is_explicit_ = Attribute("media").empty();
    if (duration > 0) return add(duration, is_explicit_ ? std::ssize(listed_) : kEndless);
    if (std::isfinite(period_.end))
      add(std::llround(Bounded((period_.end - period_.first) * scale_)), 1);
  }

  template <typename Get>
  auto Inherited(const Get& get) const {
    for (Node level = own_; !level.empty(); level = level.parent()) {
      for (const char* name : {"SegmentTemplate", "SegmentList"}) {
        if (const auto found = get(level.child(name)); !found.empty()) return found;
      }
    }
    return get(Node());
  }

  pugi::xml_attribute Attribute(const char* name) const {
    return Inherited([&](const Node& node) { return node.attribute(name); });
  }

  Node Child(const char* name) const {
    return Inherited([&](const Node& node) { return node.child(name); });
  }

  // As in "audio-$RepresentationID$-$Number%05d$.m4s".
  std::string Filled(std::string_view pattern, int64_t index, int64_t time) const {
    const std::map<std::string_view, int64_t> numbers = {
        {"Number", Whole(Attribute("startNumber"), 1) + index},
        {"Time", time},
        {"Bandwidth", own_.attribute("bandwidth").as_uint()}};
    std::string text;
    for (bool is_field = false; !pattern.empty(); is_field = !is_field) {
      const std::string_view part = pattern.substr(0, pattern.find('$'));
      pattern.remove_prefix(std::min(part.size() + 1, pattern.size()));
      if (text.size() > kLongestTemplate)
        throw Unavailable("the manifest has a URL of over 64 KiB");
      const std::string_view name = part.substr(0, part.find('%'));
      if (!is_field) {
        text += part;
      } else if (numbers.contains(name)) {
        const int64_t width = std::strtoll(
            std::string(part.substr(std::min(name.size() + 1, part.size()))).c_str(), nullptr, 10);
        text += fmt::format("{:0{}}", numbers.at(name), std::clamp<int64_t>(width, 1, 30));
      } else {
        text += part.empty() ? "$" : own_.attribute("id").value();
      }
    }
    return text;
  }

  MediaResource ResourceOf(const std::string& reference, const char* range) const {
    MediaResource resource{.url = reference.empty() ? url_ : ResolvedUrl(reference, url_)};
    char* rest = nullptr;
    const double first = Bounded(std::strtod(range, &rest));
    if (*rest == '-') {
      const double size = Bounded(std::strtod(rest + 1, nullptr) - first + 1);
      resource.range = {static_cast<int64_t>(first), static_cast<int64_t>(size)};
    }
    return resource;
  }

  MediaSegment SegmentAt(int64_t index, int64_t time) const {
    const bool is_listed = !listed_.empty();
    const Node listed = index >= 0 && index < std::ssize(listed_) ? listed_[index] : Node();
    MediaSegment segment{
        .media = ResourceOf(is_listed ? listed.attribute("media").value()
                                      : Filled(Attribute("media").value(), index, time),
                            listed.attribute("mediaRange").value()),
        .missing = is_listed && listed.empty()};
    const Node header = Child("Initialization");
    const std::string name =
        Attribute("initialization").as_string(header.attribute("sourceURL").value());
    if (!header.empty() || !name.empty())
      segment.header = ResourceOf(Filled(name, 0, 0), header.attribute("range").value());
    return segment;
  }

  Node own_;
  std::string url_;
  Span period_;
  double scale_;
  int64_t offset_;
  std::vector<Node> listed_;
  std::vector<Run> runs_;
  bool is_explicit_ = true;
};

std::vector<PeriodReader> AudioPeriods(const Node& manifest, const std::string& url,
                                       const std::string& language) {
  const auto seconds = [](const pugi::xml_attribute& attribute, double otherwise) {
    return attribute.empty() ? otherwise : SecondsOfDuration(attribute.value());
  };
  const double end = seconds(manifest.attribute("mediaPresentationDuration"), INFINITY);
  std::vector<PeriodReader> periods;
  Span times{0, 0};
  for (const Node& period : manifest.children("Period")) {
    times.first = seconds(period.attribute("start"), times.end);
    if (!std::isfinite(times.first)) break;  // It is announced, and has no time yet.
    // The next period's start cuts this one short, whatever its duration says.
    times.end = std::min({end, times.first + seconds(period.attribute("duration"), INFINITY),
                          seconds(period.next_sibling("Period").attribute("start"), INFINITY)});
    const Node audio = ChooseRepresentation(period, language);
    if (audio.empty()) continue;
    if (!audio.parent().child("ContentProtection").empty())
      throw Unavailable("the stream is protected in a way that cannot be read");
    if (periods.size() == kMostPeriods) throw Unavailable("the manifest has over 2,000 periods");
    periods.emplace_back(audio, url, times);
  }
  if (periods.empty())
    throw Unavailable("the stream has no audio" +
                      (language.empty() ? "" : " in the language " + language));
  return periods;
}

// The end of the latest segment that can be fetched. A timeline says so itself, even if it lags our
// clock, unless it lists segments ahead of their time.
double LiveEdge(const std::vector<PeriodReader>& periods, double now) {
  const std::optional<Span> first = periods.front().listed();
  const std::optional<Span> last = periods.back().listed();
  if (!last) return now - kClockError;
  const bool none_is_due = first && first->first > now;  // Then our clock is the one that is wrong.
  return none_is_due || last->end <= now + kClockError ? last->end + kLeastSeconds
                                                       : now - kClockError;
}

std::vector<SegmentList::TimeSource> TimeSources(const Node& manifest, const std::string& url) {
  std::vector<SegmentList::TimeSource> sources;
  for (const Node& timing : manifest.children("UTCTiming")) {
    const std::string_view scheme = timing.attribute("schemeIdUri").value();
    const std::string value(Trim(timing.attribute("value").value()));
    if (sources.size() == kMostTimeSources) break;
    if (scheme.starts_with("urn:mpeg:dash:utc:direct"))
      sources.push_back({.time = SecondsOfDateTime(value)});
    if (scheme.starts_with("urn:mpeg:dash:utc:http-") &&
        !scheme.starts_with("urn:mpeg:dash:utc:http-ntp"))
      sources.push_back({.url = ResolvedUrl(value.substr(0, value.find(' ')), url),
                         .in_date_header = scheme.starts_with("urn:mpeg:dash:utc:http-head")});
  }
  return sources;
}

}  // namespace

std::optional<double> SecondsOfDateTime(const std::string& text) {
  const std::optional<double> seconds = SecondsOfRfc3339(text);
  return seconds ? seconds : SecondsOfRfc3339(text + "Z");
}

SegmentList ParseDashManifest(const std::string& text, const std::string& url,
                              const std::string& language, double now) {
  if (text.size() > kLargestManifest) throw Unavailable("the DASH manifest is over 4 MiB");
  pugi::xml_document document;
  if (document.load_buffer(text.data(), text.size()).status != pugi::status_ok)
    throw Unavailable("the DASH manifest is not well-formed XML");
  const Node manifest = document.child("MPD");
  const std::vector<PeriodReader> periods = AudioPeriods(manifest, url, language);
  const double origin =
      SecondsOfDateTime(manifest.attribute("availabilityStartTime").value()).value_or(0);
  SegmentList list{.target_seconds = 1,
                   .ended = manifest.attribute("type").value() != std::string("dynamic")};
  Span ends;
  if (!list.ended) {
    const double depth = SecondsOfDuration(manifest.attribute("timeShiftBufferDepth").value());
    const double kept = std::min(depth > 0 ? depth : kLiveWindowSeconds, kLiveWindowSeconds);
    ends.end = LiveEdge(periods, now - origin);
    ends.first = ends.end - std::max(kept - kClockError, periods.back().last_seconds());
    list.time_sources = TimeSources(manifest, url);
    if (const std::string location(Trim(manifest.child_value("Location"))); !location.empty())
      list.moved_to = ResolvedUrl(location, url);
  }
  for (const PeriodReader& period : periods) period.Read(ends, list);
  for (MediaSegment& segment : list.segments) {
    list.target_seconds =
        std::max(list.target_seconds, std::min(segment.seconds, kLiveWindowSeconds));
    if (!list.ended) segment.time = origin + segment.first;
  }
  return list;
}

}  // namespace barkprint::inline net
