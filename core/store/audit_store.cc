#include "core/store/audit_store.h"

#include "core/base/sha256.h"
#include "core/store/keys.h"
#include "core/store/records.h"
#include "proto/timestamps.h"

namespace barkprint::inline store {
namespace {

constexpr char kAudit = 'j';
constexpr size_t kAuditHashDigits = 12;

void SetState(const google::protobuf::Message& thing, v1::AuditEntry::State& state) {
  const auto& kinds = *v1::AuditEntry::State::descriptor();
  for (int i = 0; i < kinds.field_count(); ++i) {
    if (kinds.field(i)->message_type() == thing.GetDescriptor())
      v1::AuditEntry::State::GetReflection()
          ->MutableMessage(&state, kinds.field(i))
          ->CopyFrom(thing);
  }
  // Both are large, and neither is anything that people set.
  if (state.has_play()) state.mutable_play()->clear_evidence();
  if (state.track().has_rhythm()) state.mutable_track()->mutable_rhythm()->clear_spectrum();
}

}  // namespace

void AuditStore::Add(const internal::Change& change, const Audited& what, Batch& batch) {
  if (change.who().empty()) return;
  v1::AuditEntry entry;
  *entry.mutable_time() = TimestampOf(change.time());
  entry.set_who(change.who());
  entry.set_action(what.action);
  entry.set_subject(what.subject);
  entry.set_cause(what.cause);
  if (what.before != nullptr) SetState(*what.before, *entry.mutable_before());
  if (what.after != nullptr) SetState(*what.after, *entry.mutable_after());
  Put(entry, batch);
}

void AuditStore::Put(const v1::AuditEntry& entry, Batch& batch) {
  batch.Put(kAudit + SortableNumber(MicrosOf(entry.time())) +
                Sha256::Of(entry.action() + entry.subject()).substr(0, kAuditHashDigits),
            entry.SerializeAsString());
}

void AuditStore::Scan(const TimeRange& times, const Visitor& visit, const std::string& position,
                      bool newest_first) const {
  KeyRange range{kAudit + SortableNumber(times.first), kAudit + SortableNumber(times.end)};
  const auto take = [&](std::string_view key, std::string_view value) {
    return visit(std::string(key.substr(1)), DecodeMessage<v1::AuditEntry>(value));
  };
  if (!newest_first)
    return database_.Scan({std::max(range.first, kAudit + position), range.end}, take);
  if (!position.empty()) range.end = std::min(range.end, kAudit + position + '\0');
  database_.ScanBackward(range, take);
}

}  // namespace barkprint::inline store
