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

constexpr size_t kMostSegments = 100'000;
constexpr double kLiveWindowSeconds = 120;
constexpr double kClockError = 1.5;  // Where only the clock says that a segment is there.
constexpr double kLargestValue = 1e18;

double Bounded(double number) { return number > 0 ? std::min(number, kLargestValue) : 0; }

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

// One period's segments of one representation, which inherits from the elements above it.
class PeriodReader {
 public:
  PeriodReader(const Node& representation, std::string url, double start)
      : own_(representation), url_(std::move(url)), start_(start) {
    for (const Node& level :
         {own_.root().child("MPD"), own_.parent().parent(), own_.parent(), own_}) {
      const std::string base(Trim(level.child_value("BaseURL")));
      if (!base.empty()) url_ = ResolvedUrl(base, url_);
    }
  }

  // Those that lie within these seconds of the presentation.
  void Read(double from, double to, bool live, std::vector<MediaSegment>& out) const {
    const double scale = std::max(1.0, Attribute("timescale").as_double(1));
    const double offset = Bounded(Attribute("presentationTimeOffset").as_double());
    const auto units = [&](double seconds) { return offset + (seconds - start_) * scale; };
    double time = offset;
    double index = 0;
    const auto add_run = [&](double duration, double count) {
      const double skipped = std::clamp(std::floor((units(from) - time) / duration), 0.0, count);
      for (double i = skipped; i < count && out.size() < kMostSegments; ++i) {
        MediaSegment& segment = out.emplace_back(SegmentAt(index + i, time + i * duration));
        segment.seconds = duration / scale;
        segment.first = start_ + (time + i * duration - offset) / scale;
        segment.end = segment.first + segment.seconds;
      }
      index += count;
      time += count * duration;
    };
    const auto fitting = [&](double duration) {
      const double count = Bounded((units(to) - time) / duration);
      return live ? std::floor(count) : std::ceil(count - 0.01);
    };
    for (const Node& run : Child("SegmentTimeline").children("S")) {
      time = Bounded(run.attribute("t").as_double(time));
      const double duration = std::max(1.0, Bounded(run.attribute("d").as_double()));
      const int repeats = run.attribute("r").as_int();
      add_run(duration, repeats < 0 ? fitting(duration) : repeats + 1.0);
    }
    if (index > 0) return;
    const double duration = Bounded(Attribute("duration").as_double(units(to) - offset));
    if (duration > 0) add_run(duration, fitting(duration));
  }

 private:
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
  std::string Filled(std::string_view pattern, double index, double time) const {
    const std::map<std::string_view, double> numbers = {
        {"Number", Bounded(Attribute("startNumber").as_double(1) + index)},
        {"Time", Bounded(time)},
        {"Bandwidth", own_.attribute("bandwidth").as_uint()}};
    std::string text;
    for (bool is_field = false; !pattern.empty(); is_field = !is_field) {
      const std::string_view part = pattern.substr(0, pattern.find('$'));
      pattern.remove_prefix(std::min(part.size() + 1, pattern.size()));
      const std::string_view name = part.substr(0, part.find('%'));
      if (!is_field) {
        text += part;
      } else if (numbers.contains(name)) {
        const int64_t width = std::strtoll(
            std::string(part.substr(std::min(name.size() + 1, part.size()))).c_str(), nullptr, 10);
        text += fmt::format("{:0{}.0f}", numbers.at(name), std::clamp<int64_t>(width, 1, 30));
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

  MediaSegment SegmentAt(double index, double time) const {
    Node listed = Child("SegmentURL");
    const bool is_listed = !listed.empty();
    for (double i = 0; i < index && !listed.empty(); ++i)
      listed = listed.next_sibling("SegmentURL");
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
  double start_;
};

}  // namespace

SegmentList ParseDashManifest(const std::string& text, const std::string& url,
                              const std::string& language, double now) {
  pugi::xml_document document;
  if (document.load_buffer(text.data(), text.size()).status != pugi::status_ok)
    throw Unavailable("the DASH manifest is not well-formed XML");
  const Node manifest = document.child("MPD");
  const bool live = manifest.attribute("type").value() == std::string("dynamic");
  const std::string began = manifest.attribute("availabilityStartTime").value();
  const double origin = SecondsOfRfc3339(began).value_or(SecondsOfRfc3339(began + "Z").value_or(0));
  const double end =
      live ? now - origin - kClockError
           : SecondsOfDuration(manifest.attribute("mediaPresentationDuration").value());
  SegmentList list{.target_seconds = 1, .ended = !live};
  double start = 0;
  bool has_audio = false;
  for (const Node& period : manifest.children("Period")) {
    if (!period.attribute("start").empty())
      start = SecondsOfDuration(period.attribute("start").value());
    const pugi::xml_attribute next = period.next_sibling("Period").attribute("start");
    const double length = SecondsOfDuration(period.attribute("duration").value());
    const double own_end = length > 0     ? start + length
                           : next.empty() ? end
                                          : SecondsOfDuration(next.value());
    const size_t before = list.segments.size();
    if (const Node audio = ChooseRepresentation(period, language); !audio.empty()) {
      has_audio = true;
      if (!audio.parent().child("ContentProtection").empty())
        throw Unavailable("the stream is protected in a way that cannot be read");
      PeriodReader(audio, url, start)
          .Read(live ? end - kLiveWindowSeconds : 0, live ? std::min(own_end, end) : own_end, live,
                list.segments);
    }
    if (before > 0 && list.segments.size() > before)
      list.segments[before].after_discontinuity = true;
    start = own_end;
  }
  if (!has_audio)
    throw Unavailable("the stream has no audio" +
                      (language.empty() ? "" : " in the language " + language));
  for (MediaSegment& segment : list.segments) {
    list.target_seconds =
        std::max(list.target_seconds, std::min(segment.seconds, kLiveWindowSeconds));
    if (live) segment.time = origin + segment.first;
  }
  return list;
}

}  // namespace barkprint::inline net
