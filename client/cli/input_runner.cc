#include "client/cli/input_runner.h"

#include <fmt/core.h>

#include <condition_variable>
#include <map>

#include "client/cli/interrupt.h"
#include "client/cli/terminal.h"
#include "core/base/mutex.h"
#include "core/base/text.h"
#include "core/base/thread_pool.h"
#include "core/sound/sound_file.h"

namespace barkprint::inline cli {
namespace {

constexpr size_t kMostWaitingToPrint = 64;

class Runner {
 public:
  Runner(const InputList& list, const InputJob& job)
      : inputs_(list.inputs), job_(job), progress_(inputs_.size()), skipped_(list.skipped) {}

  bool Run() {
    {
      // One more than the cores, since each also waits for the server.
      const auto threads = static_cast<int>(std::min<size_t>(UsableCores() + 1, inputs_.size()));
      ThreadPool pool(threads);
      for (int i = 0; i < threads; ++i) pool.Run([this] { Work(); });
    }
    const Lock lock(mutex_);
    if (skipped_ > 0) {
      PrintMessage(fmt::format("skipped {} {} not audio", skipped_,
                               skipped_ == 1 ? "file that is" : "files that are"));
    }
    if (StopRequested()) {
      if (!ResultsWereLost()) PrintMessage("stopped before every input was handled");
      return false;
    }
    return !failed_;
  }

 private:
  void Work() {
    Lock lock(mutex_);
    while (true) {
      printed_.wait(lock, [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
        return finished_.size() < kMostWaitingToPrint;
      });
      if (next_ == inputs_.size() || StopRequested()) return;
      const size_t index = next_++;
      const std::string fatal = fatal_;
      lock.unlock();
      Outcome outcome = Attempt(inputs_[index], fatal);
      lock.lock();
      finished_[job_.in_order ? index : next_to_print_] = std::move(outcome);
      PrintFinished();
    }
  }

  Outcome Attempt(const Input& input, const std::string& fatal) {
    const auto failure = [&](const std::string& message) {
      return Outcome{[this, &input, message] {
                       job_.print_failure(
                           input, input.origin.empty() ? message : input.origin + ": " + message);
                     },
                     true};
    };
    if (!input.error.empty()) return failure(input.error);
    if (!fatal.empty()) return input.incidental ? Outcome() : failure(fatal);
    try {
      return job_.work(input);
    } catch (const NotAudio& error) {
      return input.incidental ? Outcome() : failure(error.what());
    } catch (const Error& error) {
      if (error.code() == ErrorCode::kCancelled) return {[] {}, true};
      if (error.code() == ErrorCode::kUnavailable || error.code() == ErrorCode::kDenied) {
        const Lock lock(mutex_);
        fatal_ = error.what();
      }
      return failure(error.what());
    } catch (const std::exception& error) {
      return failure(error.what());
    }
  }

  void PrintFinished() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    while (const auto node = finished_.extract(next_to_print_)) {
      ++next_to_print_;
      const Outcome& outcome = node.mapped();
      outcome.print ? outcome.print() : static_cast<void>(++skipped_);
      failed_ = failed_ || outcome.failed;
      progress_.Advance();
    }
    printed_.notify_all();
  }

  const std::vector<Input>& inputs_;
  const InputJob& job_;

  Mutex mutex_;
  std::condition_variable printed_;
  ProgressBar progress_ ABSL_GUARDED_BY(mutex_);
  size_t next_ ABSL_GUARDED_BY(mutex_) = 0;
  size_t next_to_print_ ABSL_GUARDED_BY(mutex_) = 0;
  std::map<size_t, Outcome> finished_ ABSL_GUARDED_BY(mutex_);
  size_t skipped_ ABSL_GUARDED_BY(mutex_);
  bool failed_ ABSL_GUARDED_BY(mutex_) = false;
  std::string fatal_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

void TellOf(const Input& input, const std::string& warning, const std::string& error) {
  if (const std::string note = JoinWarnings(warning, error); !note.empty())
    PrintMessage(input.path + ": " + note);
}

bool RunInputs(const InputList& list, const InputJob& job) { return Runner(list, job).Run(); }

}  // namespace barkprint::inline cli
