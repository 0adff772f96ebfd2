#include "core/store/correction_store.h"

#include <algorithm>

#include "core/store/keys.h"
#include "core/store/records.h"
#include "proto/timestamps.h"

namespace barkprint::inline store {

void CorrectionStore::Add(const std::string& segment_id, const v1::Correction& correction,
                          Batch& batch) {
  const std::string time = SortableNumber(MicrosOf(correction.time()));
  batch.Put(NamePrefix('k', segment_id) + time, correction.SerializeAsString());
  const v1::Segment& before = correction.before();
  if (!before.has_track()) return;
  batch.Put(NamePrefix('v', before.station()) + SortableNumber(TimesOf(before).first) +
                before.id() + time,
            before.SerializeAsString());
}

std::vector<v1::Correction> CorrectionStore::HistoryOf(const std::string& segment_id) const {
  std::vector<v1::Correction> history;
  database_.Scan(KeyRange::WithPrefix(NamePrefix('k', segment_id)),
                 [&](std::string_view /*key*/, std::string_view value) {
                   history.push_back(DecodeMessage<v1::Correction>(value));
                   return true;
                 });
  return history;
}

void CorrectionStore::Scan(const Visitor& visit) const {
  database_.Scan(KeyRange::WithPrefix("k"), [&](std::string_view key, std::string_view value) {
    ByteReader reader(key);
    visit(TakeName(reader), DecodeMessage<v1::Correction>(value));
    return true;
  });
}

void CorrectionStore::DeleteOf(const std::string& station, Micros time, Batch& batch) const {
  database_.Scan(KeyRange::WithPrefix(NamePrefix('v', station)),
                 [&](std::string_view key, std::string_view play) {
                   if (TimesOf(DecodeMessage<v1::Segment>(play)).end <= time)
                     batch.Delete(std::string(key));
                   return true;
                 });
  Scan([&](const std::string& segment_id, const v1::Correction& correction) {
    const v1::Segment& last = correction.has_after() ? correction.after() : correction.before();
    if (last.station() == station && TimesOf(last).end <= time)
      batch.Delete(NamePrefix('k', segment_id) + SortableNumber(MicrosOf(correction.time())));
  });
}

std::vector<v1::Segment> CorrectionStore::Struck(const std::string& station,
                                                 const TimeRange& starts) const {
  const std::string prefix = NamePrefix('v', station);
  std::vector<v1::Segment> plays;
  database_.Scan({prefix + SortableNumber(std::max<Micros>(0, starts.first)),
                  prefix + SortableNumber(starts.end)},
                 [&](std::string_view /*key*/, std::string_view value) {
                   plays.push_back(DecodeMessage<v1::Segment>(value));
                   return true;
                 });
  return plays;
}

}  // namespace barkprint::inline store
