#include "core/reports/changed_plays.h"

#include "proto/timestamps.h"

namespace barkprint::inline reports {

ChangedPlays::ChangedPlays(const LogView& log, const AuditStore& audit,
                           const v1::ListPlaysRequest& plays, Micros since)
    : selection_(log, plays) {
  selection_.TakeOnlyLoggedSince(std::max<Micros>(since, 1));
  audit.Scan({since}, [&](const std::string& /*position*/, const v1::AuditEntry& entry) {
    ThrowIfCancelled(log.cancelled);
    const v1::Segment& then = entry.before().play();
    if (entry.before().has_play() && then.log_micros() < since &&
        compared_.insert(then.id()).second)
      Compare(then);
    return true;
  });
  std::ranges::stable_sort(waiting_, {}, [](const v1::SegmentChange& change) {
    return TimesOf(change.segment()).first;
  });
}

bool ChangedPlays::IsSelected(const v1::Segment& segment) const {
  const auto station =
      std::ranges::find(selection_.stations(), segment.station(), &Selection::Station::id);
  return segment.has_track() && station != selection_.stations().end() &&
         TimesOf(segment).first >= station->period.first &&
         TimesOf(segment).first < station->period.end;
}

void ChangedPlays::Compare(v1::Segment then) {
  v1::Segment now = selection_.log().plays.Find(then.id()).value_or(v1::Segment());
  now.clear_evidence();
  if (!IsSelected(then) && !IsSelected(now)) return;
  v1::SegmentChange change;
  change.set_type(IsSelected(now) ? v1::SegmentChange::TYPE_ADDED
                                  : v1::SegmentChange::TYPE_RETRACTED);
  if (IsSelected(then) && IsSelected(now)) {
    change.set_type(v1::SegmentChange::TYPE_REPLACED);
    *change.mutable_before() = then;
  }
  *change.mutable_segment() = std::move(IsSelected(now) ? now : then);
  if (auto seen = selection_.filter().View(std::move(change))) waiting_.push_back(std::move(*seen));
}

void ChangedPlays::ReadNewPlays() {
  constexpr size_t kPlaysAtOnce = 2000;
  auto page = selection_.Page(std::exchange(next_, std::nullopt).value(), kPlaysAtOnce + 1);
  if (page.size() > kPlaysAtOnce) next_ = page.extract(std::prev(page.end())).key();
  for (const auto& [position, entry] : page) {
    std::optional<v1::Segment> play =
        compared_.contains(entry.id) ? std::nullopt : selection_.Read(entry);
    if (!play) continue;
    waiting_.emplace_back().set_type(v1::SegmentChange::TYPE_ADDED);
    *waiting_.back().mutable_segment() = std::move(*play);
  }
}

std::optional<v1::SegmentChange> ChangedPlays::Next() {
  while (waiting_.empty() && next_) ReadNewPlays();
  if (waiting_.empty()) return std::nullopt;
  v1::SegmentChange change = std::move(waiting_.front());
  waiting_.pop_front();
  return change;
}

}  // namespace barkprint::inline reports
