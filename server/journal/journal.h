#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <optional>

#include "barkprint/internal/change.pb.h"
#include "barkprint/v1/barkprint.pb.h"
#include "core/base/error.h"
#include "core/base/mutex.h"
#include "core/store/database.h"
#include "core/store/timeline.h"

namespace barkprint::inline journal {

// Raised whenever a kind of change is added, or a rule makes something else of the same change.
// Entries of the replicated log carry it, so that no node applies one differently from the others.
inline constexpr int kRulesVersion = 3;

// The version since which this kind of change has had the effect that it has today.
int RuleVersionOf(internal::Change::KindCase kind);

// What a change did. Which member is set depends on its kind.
struct ChangeResult {
  v1::IngestResponse ingest;
  Merged merged;
  v1::Correction correction;
  Micros start = 0;
  std::string station_id;
  v1::PrunePlaysResponse pruned;
  bool outdated = false;    // An update met a track that had changed since it was read.
  bool unfinished = false;  // The same change must follow again.
  std::optional<Error> refusal;
};

// Every change to the stored state goes through here. This class applies each at once, and
// ClusterJournal first puts it in the replicated log. Any thread may call any method.
class Journal {
 public:
  struct Effect {
    ChangeResult result;
    std::function<void()> when_written;  // Updates what is kept in memory. May be empty.
  };
  // Fills the batch from the stored state and the change alone: never from a clock or a flag.
  using Rule = std::function<Effect(const internal::Change&, Batch&)>;

  // `database` must outlive the journal.
  explicit Journal(Database& database) : database_(database) {}
  virtual ~Journal() = default;

  // Before any change. `mutex` is held from the rule's start until the change has taken effect.
  void SetRule(internal::Change::KindCase kind, Mutex& mutex, Rule rule);

  // Returns once the change is durable and has taken effect here. Throws its refusal, if any.
  ChangeResult Submit(internal::Change change);

  // The same, but if the log is slow or away it returns nothing, and the change follows later.
  std::optional<ChangeResult> SubmitOrHold(internal::Change change);

  // Waits briefly for what other nodes have acknowledged. Returns whether all of it is here.
  virtual bool CatchUp() { return true; }

  // Whether some changes are on this machine's disk only.
  virtual bool holds_changes() const { return false; }

 protected:
  virtual std::optional<ChangeResult> Commit(const internal::Change& change, bool may_hold);

  // Writes `batch` together with the change, and with what `add_last` then adds. Throws
  // kFailedPrecondition for an unknown kind.
  ChangeResult Apply(const internal::Change& change, Batch batch, bool awaited,
                     const std::function<void(Batch&)>& add_last = {});

 private:
  std::optional<ChangeResult> Stamped(internal::Change change, bool may_hold);

  Database& database_;
  std::map<internal::Change::KindCase, std::pair<Mutex*, Rule>> rules_;
};

}  // namespace barkprint::inline journal
