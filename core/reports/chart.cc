#include "core/reports/chart.h"

#include <fmt/ranges.h>

#include <charconv>
#include <cmath>
#include <regex>
#include <set>

#include "core/calendar/iso_week.h"
#include "proto/play_tracks.h"
#include "proto/track_fields.h"

namespace barkprint::inline reports {
namespace {

constexpr int kUsualChartSize = 100;
constexpr int kLargestChart = 1000;
constexpr size_t kMostStationsInANote = 10;

struct Standing {
  v1::Track track;
  int64_t plays = 0;
  double audience = 0;
  int stations = 0;
  const Selection::Station* last_station = nullptr;
  int rank = 0;

  auto merit() const { return std::tuple(audience, plays, stations); }
};

// Digits may be grouped in threes, as sheets show them.
std::optional<double> WeightIn(const std::string& field) {
  static const std::regex kGrouped(R"([1-9]\d{0,2}(([,' ]\d{3})+|(\.\d{3}){2,}))");
  std::string text = FoldName(field);
  if (text.size() < 30 && std::regex_match(text, kGrouped))
    std::erase_if(text, [](char one) { return one < '0'; });
  double weight = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), weight);
  const bool whole = error == std::errc() && end == text.data() + text.size();
  return whole && weight >= 0 && std::isfinite(weight) ? std::optional(weight) : std::nullopt;
}

class ChartWeek {
 public:
  ChartWeek(const LogView& log, const v1::GetChartRequest& request, Micros monday) : log_(log) {
    v1::ListPlaysRequest plays = request.plays();
    plays.set_kind(v1::Segment::KIND_PLAY);
    plays.mutable_period()->set_from(DateShown(monday));
    plays.mutable_period()->set_to(DateShown(monday + 6 * kMicrosPerDay));
    Selection selection(log, plays);
    for (const Selection::Station& station : selection.stations())
      AddStation(selection, station, request.weight());
    for (auto& [recording, standing] : standings_) order_.emplace_back(&recording, &standing);
    std::ranges::stable_sort(order_, [](const auto& one, const auto& other) {
      return std::pair(one.second->merit(), other.second->track.id()) >
             std::pair(other.second->merit(), one.second->track.id());
    });
    for (size_t i = 0; i < order_.size(); ++i) {
      const bool ties = i > 0 && order_[i].second->merit() == order_[i - 1].second->merit();
      order_[i].second->rank = ties ? order_[i - 1].second->rank : static_cast<int>(i + 1);
    }
  }

  // Each with its recording.
  const auto& order() const { return order_; }
  Standing Of(const std::string& recording) const {
    return standings_.contains(recording) ? standings_.at(recording) : Standing();
  }
  const std::vector<std::string>& unweighted() const { return unweighted_; }

 private:
  void AddStation(Selection& selection, const Selection::Station& station,
                  const std::string& field) {
    const auto managed = log_.stations.Find(station.id).value_or(internal::ManagedStation());
    const std::optional<double> weight =
        field.empty() ? 0 : WeightIn(FieldOf(managed.settings().fields(), field));
    bool any = false;
    selection.ForEach(station, [&](const Outline& play) {
      const Selection::Aired* aired = selection.AiredOf(play);
      if (aired == nullptr || !aired->fits) return true;
      if (by_number_.size() <= aired->number) by_number_.resize(aired->number + 1);
      Standing*& standing = by_number_[aired->number];
      if (standing == nullptr) standing = &StandingOf(aired->tracks->front());
      ++standing->plays;
      standing->audience += weight.value_or(0);
      standing->stations +=
          static_cast<int>(std::exchange(standing->last_station, &station) != &station);
      return any = true;
    });
    if (any && !weight) unweighted_.push_back(station.name);
  }

  // By the recording that it has now, since its older plays may know of none.
  Standing& StandingOf(const v1::Track& aired) {
    const std::optional<StoredTrack> now = log_.tracks.Find(aired.id());
    const v1::Track& known =
        now && now->track.audio_sha256() == aired.audio_sha256() ? now->track : aired;
    const auto [entry, is_new] =
        standings_.try_emplace(known.recording().empty() ? known.id() : known.recording());
    if (is_new || WasIngestedBefore(aired, entry->second.track)) entry->second.track = aired;
    return entry->second;
  }

  const LogView& log_;
  std::map<std::string, Standing> standings_;
  std::vector<Standing*> by_number_;  // That the selection gave their tracks.
  std::vector<std::pair<const std::string*, Standing*>> order_;
  std::vector<std::string> unweighted_;
};

}  // namespace

v1::Chart DrawUpChart(const LogView& log, const v1::GetChartRequest& request) {
  if (request.size() < 0 || request.size() > kLargestChart)
    throw InvalidInput("a chart may have up to 1000 entries");
  // Any other field's numbers could be read from the audiences.
  if (!log.account.empty() && !request.weight().empty() && FoldName(request.weight()) != "audience")
    throw Error(ErrorCode::kDenied, "an account may weigh plays only by the field \"audience\"");
  const Micros monday = ParseWeek(request.week());
  const ChartWeek week(log, request, monday);
  const ChartWeek last(log, request, monday - 7 * kMicrosPerDay);
  v1::Chart chart;
  chart.set_week(WeekShown(monday));
  for (const auto& [recording, standing] : week.order()) {
    if (chart.entries_size() == (request.size() == 0 ? kUsualChartSize : request.size())) break;
    v1::Chart::Entry& entry = *chart.add_entries();
    const Standing before = last.Of(*recording);
    entry.set_rank(standing->rank);
    entry.set_last_rank(before.rank);
    *entry.mutable_track() = standing->track;
    entry.set_plays(standing->plays);
    entry.set_last_plays(before.plays);
    entry.set_stations(standing->stations);
    if (!request.weight().empty()) entry.set_audience(standing->audience);
  }
  if (std::vector<std::string> names = week.unweighted(); !names.empty()) {
    if (names.size() > kMostStationsInANote) {
      names[kMostStationsInANote - 1] =
          fmt::format("and {} more", names.size() - kMostStationsInANote + 1);
      names.resize(kMostStationsInANote);
    }
    chart.add_notes(fmt::format("these stations have no number in \"{}\", and add no audience: {}",
                                request.weight(), fmt::join(names, ", ")));
  }
  return chart;
}

}  // namespace barkprint::inline reports
