#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <optional>

#include "barkprint/internal/change.pb.h"
#include "barkprint/v1/barkprint.pb.h"
#include "core/base/error.h"
#include "core/store/database.h"
#include "core/store/timeline.h"

namespace barkprint::inline journal {

// What a change did. Which member is set depends on its kind.
struct ChangeResult {
  v1::IngestResponse ingest;
  Merged merged;
  v1::Correction correction;
  Micros start = 0;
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
  void SetRule(internal::Change::KindCase kind, std::mutex& mutex, Rule rule);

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

  // Writes `batch` together with the change. Throws kFailedPrecondition for an unknown kind.
  ChangeResult Apply(const internal::Change& change, Batch batch, bool awaited);

 private:
  std::optional<ChangeResult> Stamped(internal::Change change, bool may_hold);

  Database& database_;
  std::map<internal::Change::KindCase, std::pair<std::mutex*, Rule>> rules_;
};

}  // namespace barkprint::inline journal
