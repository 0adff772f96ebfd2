#include "server/journal/journal.h"
#include "core/base/author.h"

namespace barkprint::inline journal {

int RuleVersionOf(internal::Change::KindCase kind) {
  switch (kind) {
    case internal::Change::kPutTrack:
    case internal::Change::kUpdateTrack:
    case internal::Change::kDeleteTrack:
    case internal::Change::kPlaceSource:
    case internal::Change::kCopySegments:
    case internal::Change::kCopyCorrection:
    case internal::Change::kSeeded:
      return 1;
    case internal::Change::kObserve:
    case internal::Change::kCorrect:
    case internal::Change::kGroupTrack:
    case internal::Change::kPutAccount:
    case internal::Change::kRemoveAccount:
    case internal::Change::kPutToken:
    case internal::Change::kRemoveToken:
    case internal::Change::kDisownPlays:
    case internal::Change::kPruneLog:
    case internal::Change::kCopyAudit:
      return 3;
    default:
      return 2;
  }
}

void Journal::SetRule(internal::Change::KindCase kind, Mutex& mutex, Rule rule) {
  rules_[kind] = {&mutex, std::move(rule)};
}

ChangeResult Journal::Submit(internal::Change change) {
  return Stamped(std::move(change), /*may_hold=*/false).value_or(ChangeResult());
}

std::optional<ChangeResult> Journal::SubmitOrHold(internal::Change change) {
  return Stamped(std::move(change), /*may_hold=*/true);
}

std::optional<ChangeResult> Journal::Stamped(internal::Change change, bool may_hold) {
  if (change.time() == 0) change.set_time(Now());
  if (change.who().empty()) change.set_who(Author::Current());
  std::optional<ChangeResult> result = Commit(change, may_hold);
  if (result && result->refusal) throw Error(*result->refusal);
  return result;
}

std::optional<ChangeResult> Journal::Commit(const internal::Change& change, bool /*may_hold*/) {
  return Apply(change, {}, /*awaited=*/true);
}

ChangeResult Journal::Apply(const internal::Change& change, Batch batch, bool awaited,
                            const std::function<void(Batch&)>& add_last) {
  const auto found = rules_.find(change.kind_case());
  if (found == rules_.end()) {
    throw Error(ErrorCode::kFailedPrecondition,
                "the log holds a kind of change that this Barkprint does not know: upgrade it");
  }
  const auto& [mutex, rule] = found->second;
  const Lock lock(*mutex);
  Effect effect = rule(change, batch);
  if (add_last) add_last(batch);
  // A grouping that is lost is made again.
  const bool synced = awaited && !change.has_keep_air() && !change.has_group_track();
  database_.Write(batch, synced ? Database::Durability::kSynced : Database::Durability::kBuffered);
  if (effect.when_written) effect.when_written();
  return std::move(effect.result);
}

}  // namespace barkprint::inline journal
