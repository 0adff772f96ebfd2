#include "core/store/applied_tail.h"

#include "core/store/keys.h"
#include "core/store/records.h"
#include "core/store/replica_store.h"
#include "core/store/track_store.h"

namespace barkprint::inline store {
namespace {

// It comes and goes quickly, as kept air does.
std::string TailKey(uint64_t sequence) {
  return "z" + SortableNumber(static_cast<int64_t>(sequence));
}

}  // namespace

void AppliedTail::Keep(uint64_t sequence, internal::TailEntry entry, Batch& batch) const {
  entry.set_undo(database_.UndoOf(batch).Encoded());
  batch.Put(TailKey(sequence), entry.SerializeAsString(), Family::kAir);
}

std::optional<internal::TailEntry> AppliedTail::Find(uint64_t sequence) const {
  const std::optional<std::string> bytes = database_.Get(TailKey(sequence), Family::kAir);
  return bytes ? std::optional(DecodeMessage<internal::TailEntry>(*bytes)) : std::nullopt;
}

void AppliedTail::ForgetUpTo(uint64_t sequence) const {
  const KeyRange range{TailKey(0), TailKey(sequence + 1), Family::kAir};
  bool any = false;
  database_.Scan(range, [&](std::string_view /*key*/, std::string_view /*entry*/) {
    any = true;
    return false;
  });
  if (!any) return;
  database_.Erase(range);
  database_.Compact(range);
}

void AppliedTail::PlanRewind(uint64_t sequence) const {
  Batch batch;
  batch.Put(kRewindKey, SortableNumber(static_cast<int64_t>(sequence)));
  database_.Write(batch);
}

int64_t AppliedTail::Rewind() const {
  const std::optional<std::string> planned = database_.Get(kRewindKey);
  if (!planned) return 0;
  const uint64_t last_kept = ByteReader(*planned).BigEndian(sizeof(uint64_t));
  int64_t changes = 0;
  for (uint64_t sequence =
           ReplicaStore(database_).FindPosition().value_or(internal::Position()).sequence();
       sequence > last_kept;) {
    std::optional<internal::TailEntry> entry = Find(sequence);
    if (!entry) break;
    Batch batch = Batch::Decoded(entry->undo());
    batch.Delete(TailKey(sequence), Family::kAir);
    if (entry->has_change()) {
      entry->mutable_change()->set_times_lost(entry->change().times_lost() + 1);
      ReplicaStore::Hold(entry->id(), entry->change(), batch);
      ++changes;
    }
    database_.Write(batch, Database::Durability::kBuffered);
    sequence = entry->before().sequence();
  }
  // Those that were copied from another node have no entry. Their keys will be given out again.
  database_.Erase(TrackStore::PiecesAfter(TrackStore(database_).last_key()));
  Batch batch;
  batch.Delete(kRewindKey);
  database_.Write(batch);
  return changes;
}

}  // namespace barkprint::inline store
