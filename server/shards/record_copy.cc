#include "server/shards/record_copy.h"

#include "core/store/records.h"
#include "core/store/track_store.h"
#include "server/cluster/log_stream.h"
#include "server/cluster/seed.h"

namespace barkprint::inline shards {
namespace {

constexpr size_t kCopiedBytes = size_t{512} << 10;

// "f" has the fingerprints, and "h" the changes that the node holds for the log.
std::deque<KeyRange> CopiedRanges() {
  return {{"", "f"}, {"g", "h"}, {"i", "m"}, {"m", "n"}, {"n", "\xFF"}, {"", "\xFF", Family::kAir}};
}

void NoteUnfinished(Batch& batch) {
  internal::Position unfinished;
  unfinished.set_copying(true);
  ReplicaStore::PutPosition(unfinished, batch);
}

bool IsNodesOwn(std::string_view key) {
  return key == kSeededKey || key == kShardsKey || key == kStraysKey || key == kUncheckedKey ||
         key == kRewindKey || Database::IsItsOwnKey(key);
}

}  // namespace

internal::ShardReply RecordCopies::Answer(const internal::CopyRecords& request) {
  const Lock lock(mutex_);
  Copy& copy = copies_[request.id()];
  copy.asked_at = std::chrono::steady_clock::now();
  if (request.part() == copy.part) return copy.reply;
  if (request.part() != copy.part + 1) throw Unavailable("the copy was broken off");
  if (++copy.part == 0) {
    copy.snapshot = database_.TakeSnapshot();
    copy.ranges = CopiedRanges();
  }
  while (copy.unsent.empty() && !copy.ranges.empty()) ReadPage(copy);
  copy.reply.set_data(copy.unsent.substr(0, kCopiedBytes));
  copy.unsent.erase(0, kCopiedBytes);
  copy.reply.set_more(!copy.unsent.empty());
  return copy.reply;
}

void RecordCopies::ReadPage(Copy& copy) const {
  KeyRange& range = copy.ranges.front();
  std::optional<std::string> next;
  database_.Scan(
      range,
      [&](std::string_view key, std::string_view value) {
        if (copy.unsent.size() >= kCopiedBytes / 2) next = key;
        if (next) return false;
        Batch record;
        if (!IsNodesOwn(key)) record.Put(std::string(key), std::string(value), range.family);
        copy.unsent += record.Encoded();
        return true;
      },
      copy.snapshot);
  if (next) {
    range.first = *next;
  } else {
    copy.ranges.pop_front();
  }
}

void RecordCopies::ForgetAbandoned() {
  const Lock lock(mutex_);
  std::erase_if(copies_, [](const auto& entry) {
    return std::chrono::steady_clock::now() - entry.second.asked_at > std::chrono::seconds(30);
  });
}

void ClearRecords(Database& database) {
  Batch batch;
  database.Scan(KeyRange::WithPrefix("m"), [&](std::string_view key, std::string_view /*value*/) {
    if (!IsNodesOwn(key)) batch.Delete(std::string(key));
    return true;
  });
  NoteUnfinished(batch);
  database.Write(batch);
  for (const KeyRange& range : CopiedRanges()) {
    if (range.first != "m") database.Erase(range);
  }
}

void CopyRecordsOf(const std::string& node, Database& database, Switchboard& board,
                   Metrics& metrics, const CancelCheck& cancelled) {
  ClearRecords(database);
  std::optional<internal::Position> copied;
  // Whenever it stops, the directory says that it is not whole.
  const auto write = [&](Batch batch) {
    if (const std::optional<internal::Position> found = ReplicaStore::PositionIn(batch))
      copied = found;
    NoteUnfinished(batch);
    database.Write(batch, Database::Durability::kBuffered);
  };
  internal::ShardRequest request;
  request.mutable_copy()->set_id(RandomId());
  for (std::string page;; request.mutable_copy()->set_part(request.copy().part() + 1)) {
    const internal::ShardReply reply =
        Asking(board, metrics, ShardSet::All(), request, node).Wait(cancelled).front();
    if (reply.data().empty()) break;
    page += reply.data();
    if (!reply.more()) write(Batch::Decoded(std::exchange(page, {})));
  }
  if (!copied) throw Unavailable("the other node's copy has no position");
  copied->set_has_caught_up(false);
  Batch batch;
  batch.Put(kUncheckedKey, "");
  ReplicaStore::PutPosition(*copied, batch);
  database.Write(batch);
}

}  // namespace barkprint::inline shards
