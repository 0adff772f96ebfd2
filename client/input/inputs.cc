#include "client/input/inputs.h"

#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <condition_variable>
#include <filesystem>
#include <map>
#include <mutex>
#include <set>

#include "client/cli/interrupt.h"
#include "client/input/sound_file.h"
#include "client/cli/terminal.h"
#include "core/base/text.h"
#include "core/base/thread_pool.h"

namespace barkprint::inline input {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostWaitingToPrint = 64;

bool IsNamedAsAudio(const fs::path& path) {
  static constexpr std::string_view kExtensions =
      ".aac.ac3.aif.aifc.aiff.alac.amr.ape.au.bpf.bwf.caf.dsf.dts.eac3.flac.m4a.m4b.mka.mp2.mp3."
      "mpc.oga.ogg.opus.ra.rf64.spx.tta.w64.wav.wma.wv.";
  return path.has_extension() &&
         kExtensions.find(FoldCase(path.extension().string()) + ".") != std::string_view::npos;
}

void Walk(const fs::path& top, std::set<fs::path>& seen, InputList& list) {
  for (std::vector<fs::path> waiting = {top}; !waiting.empty();) {
    const fs::path path = std::move(waiting.back());
    waiting.pop_back();
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (!fs::is_directory(status)) {
      // macOS keeps a file's attributes in "._" and its name.
      const bool audio = IsNamedAsAudio(path);
      const bool readable =
          fs::is_regular_file(status) || (audio && status.type() == fs::file_type::not_found);
      if (readable && !path.filename().string().starts_with("._")) {
        list.inputs.push_back({.path = path, .incidental = !audio});
      } else {
        ++list.skipped;
      }
    } else if (seen.insert(fs::canonical(path, error)).second) {
      const auto below = static_cast<ptrdiff_t>(waiting.size());
      for (fs::directory_iterator entry(path, error), end; entry != end; entry.increment(error)) {
        waiting.push_back(entry->path());
      }
      std::sort(waiting.begin() + below, waiting.end(), std::greater());
      if (error)
        list.inputs.push_back(
            {.path = path, .error = "cannot read the folder: " + error.message()});
    }
  }
}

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
    std::unique_lock lock(mutex_);
    while (true) {
      printed_.wait(lock, [this] { return finished_.size() < kMostWaitingToPrint; });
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
        const std::lock_guard lock(mutex_);
        fatal_ = error.what();
      }
      return failure(error.what());
    } catch (const std::exception& error) {
      return failure(error.what());
    }
  }

  void PrintFinished() {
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

  std::mutex mutex_;  // Guards all below.
  std::condition_variable printed_;
  ProgressBar progress_;
  size_t next_ = 0;
  size_t next_to_print_ = 0;
  std::map<size_t, Outcome> finished_;
  size_t skipped_;
  bool failed_ = false;
  std::string fatal_;
};

}  // namespace

InputList ExpandPaths(const std::vector<std::string>& paths) {
  InputList list;
  for (const std::string& path : paths) {
    std::error_code error;
    if (path == "-" || !fs::is_directory(path, error)) {
      list.inputs.push_back({.path = path});
      continue;
    }
    std::set<fs::path> seen;
    const size_t before = list.inputs.size();
    Walk(path, seen, list);
    if (list.inputs.size() == before) PrintMessage("there is no audio in " + path);
  }
  return list;
}

bool RunInputs(const InputList& list, const InputJob& job) {
  // Each input takes and frees a megabyte or two, which glibc would fetch from the kernel each
  // time.
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
  return Runner(list, job).Run();
}

}  // namespace barkprint::inline input
