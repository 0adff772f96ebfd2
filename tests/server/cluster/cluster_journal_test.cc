#include "server/cluster/cluster_journal.h"

#include <gmock/gmock.h>
#include <spawn.h>
#include <sys/wait.h>

#include <csignal>

#include "core/base/mutex.h"
#include "core/base/text_file.h"
#include "core/base/thread_pool.h"
#include "server/cluster/cluster_publisher.h"
#include "server/cluster/log_stream.h"
#include "tests/support/expect_error.h"
#include "tests/support/scratch_folder.h"

namespace barkprint {
namespace {

using namespace std::chrono_literals;

template <typename Condition>
bool Eventually(const Condition& condition) {
  for (int tries = 0; tries < 1200 && !condition(); ++tries) std::this_thread::sleep_for(50ms);
  return condition();
}

class NatsProcess {
 public:
  NatsProcess() { Start(); }
  ~NatsProcess() { Kill(); }

  void Start() {
    const std::string log = folder_.path() / "log";
    std::filesystem::remove(log);
    std::string command = "PATH=$PATH:/usr/sbin exec nats-server -js -a 127.0.0.1 -p " + port_ +
                          " -sd " + folder_.path().string() + " -l " + log;
    std::array<char*, 4> words = {const_cast<char*>("sh"), const_cast<char*>("-c"), command.data()};
    ASSERT_EQ(posix_spawnp(&process_, "sh", nullptr, nullptr, words.data(), environ), 0);
    const std::string mark = "client connections on 127.0.0.1:";
    ASSERT_TRUE(Eventually([&] {
      return std::filesystem::exists(log) && ReadFile(log).find("is ready") != std::string::npos;
    }));
    const std::string text = ReadFile(log);
    port_ = std::to_string(std::stoi(text.substr(text.find(mark) + mark.size())));
  }

  void Kill() const {
    kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
  }

  std::string url() const { return "nats://127.0.0.1:" + port_; }

 private:
  ScratchFolder folder_;
  std::string port_ = "-1";  // Any.
  pid_t process_ = 0;
};

// Its one rule is not idempotent: it appends to a stored text.
struct Member {
  explicit Member(const std::string& url) : journal(database, {.urls = url}, metrics) {
    journal.SetRule(internal::Change::kDeleteTrack, mutex,
                    [this](const internal::Change& change, Batch& batch) {
                      batch.Put("text", Text() + change.delete_track());
                      return Journal::Effect();
                    });
    journal.Start({});
  }

  std::string Text() const { return database.Get("text").value_or(""); }

  ScratchFolder folder;
  Metrics metrics;
  Database database{folder.path()};
  PlayStore plays{database};

  LiveStations stations{metrics, 1};
  Mutex mutex;
  ClusterJournal journal;
  ClusterPublisher publisher{journal, database, stations};
};

TEST(ClusterJournal, NoEntryIsAppliedByOtherRulesThanItsWriters) {
  const auto check = [](int rules, const internal::Change& change) {
    internal::Entry entry;
    entry.set_rules(rules);
    CheckRules(entry, change);
  };
  internal::Change unchanged;
  unchanged.set_delete_track("a");
  internal::Change changed;
  changed.mutable_correct();
  EXPECT_NO_THROW(check(1, unchanged));
  EXPECT_NO_THROW(check(kRulesVersion, changed));
  EXPECT_THAT([&] { check(1, changed); }, FailsWith(ErrorCode::kFailedPrecondition, "differently"));
  EXPECT_THAT([&] { check(kRulesVersion + 1, unchanged); },
              FailsWith(ErrorCode::kFailedPrecondition, "upgrade it"));
}

TEST(ClusterJournal, EveryNodeAppliesEveryChangeOnceAndInOneOrder) {
  constexpr int kWriters = 4;
  constexpr int kChanges = 60;
  NatsProcess nats;
  std::array<Member, 2> members = {Member(nats.url()), Member(nats.url())};
  {
    ThreadPool writers(kWriters);
    for (int writer = 0; writer < kWriters; ++writer) {
      writers.Run([&members, writer] {
        for (int number = 0; number < kChanges; ++number) {
          internal::Change change;
          change.set_delete_track({static_cast<char>('a' + writer), static_cast<char>(number)});
          members.at(writer % 2).journal.SubmitOrHold(change);
          std::this_thread::sleep_for(20ms);
        }
      });
    }
    ASSERT_TRUE(Eventually([&] { return members[0].Text().size() > 40; }));
    nats.Kill();
    EXPECT_TRUE(Eventually([&] { return members[0].journal.holds_changes(); }));
    nats.Start();
  }
  for (Member& member : members)
    ASSERT_TRUE(Eventually([&] { return !member.journal.holds_changes(); }));
  for (Member& member : members) ASSERT_TRUE(Eventually([&] { return member.journal.CatchUp(); }));

  const std::string text = members[0].Text();
  EXPECT_EQ(members[1].Text(), text);
  std::array<int, kWriters> next{};
  for (size_t at = 0; at < text.size(); at += 2) EXPECT_EQ(text[at + 1], next.at(text[at] - 'a')++);
  EXPECT_THAT(next, testing::Each(kChanges));
}

}  // namespace
}  // namespace barkprint
