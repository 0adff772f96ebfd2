#include "client/cli/terminal.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <system_error>

#include "client/cli/interrupt.h"
#include "client/output/value.h"
#include "core/base/mutex.h"
#include "core/base/text.h"

namespace barkprint::inline cli {
namespace {

constexpr size_t kBarWidth = 30;
constexpr std::string_view kEraseLine = "\r\x1b[K";

Mutex mutex;
std::string bar ABSL_GUARDED_BY(mutex);
bool results_lost ABSL_GUARDED_BY(mutex) = false;

bool Write(FILE* stream, std::string_view text) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
  if (!bar.empty()) fmt::print(stderr, "{}", kEraseLine);
  const bool written =
      std::fwrite(text.data(), 1, text.size(), stream) == text.size() && std::fflush(stream) == 0;
  if (!bar.empty()) fmt::print(stderr, "{}", bar);
  return written;
}

}  // namespace

void PrintResult(std::string_view text) {
  const Lock lock(mutex);
  if (results_lost || Write(stdout, text)) return;
  if (errno != EPIPE) {
    Write(stderr,
          "barkprint: cannot write the results: " + std::generic_category().message(errno) + "\n");
  }
  results_lost = true;
  RequestStop();
}

bool ResultsWereLost() {
  const Lock lock(mutex);
  return results_lost;
}

void PrintMessage(std::string_view message) {
  const Lock lock(mutex);
  Write(stderr, "barkprint: " + Printable(message) + "\n");
}

ProgressBar::~ProgressBar() {
  const Lock lock(mutex);
  if (!bar.empty()) static_cast<void>(std::fputs(std::string(kEraseLine).c_str(), stderr));
  bar.clear();
}

void ProgressBar::Show(size_t done, size_t total) {
  const Lock lock(mutex);
  done_ = std::min(done, total);
  total_ = total;
  if (isatty(STDERR_FILENO) == 0 || total_ < 2 || done_ == 0) return;
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  const double left =
      spent.count() * static_cast<double>(total_ - done_) / static_cast<double>(done_);
  bar = fmt::format("[{:<{}}] {}/{}  {} left", std::string(kBarWidth * done_ / total_, '#'),
                    kBarWidth, done_, total_, ClockText(left));
  Write(stderr, "");
}

}  // namespace barkprint::inline cli
