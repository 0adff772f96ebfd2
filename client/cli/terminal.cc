#include "client/cli/terminal.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <mutex>
#include <system_error>

#include "client/cli/interrupt.h"
#include "core/base/text.h"

namespace barkprint::inline cli {
namespace {

constexpr size_t kBarWidth = 30;
constexpr std::string_view kEraseLine = "\r\x1b[K";

std::mutex mutex;  // Guards both streams and the two below.
std::string bar;
bool results_lost = false;

bool Write(FILE* stream, std::string_view text) {
  if (!bar.empty()) fmt::print(stderr, "{}", kEraseLine);
  const bool written =
      std::fwrite(text.data(), 1, text.size(), stream) == text.size() && std::fflush(stream) == 0;
  if (!bar.empty()) fmt::print(stderr, "{}", bar);
  return written;
}

}  // namespace

void PrintResult(std::string_view text) {
  const std::lock_guard lock(mutex);
  if (results_lost || Write(stdout, text)) return;
  if (errno != EPIPE) {
    Write(stderr,
          "barkprint: cannot write the results: " + std::generic_category().message(errno) + "\n");
  }
  results_lost = true;
  RequestStop();
}

bool ResultsWereLost() {
  const std::lock_guard lock(mutex);
  return results_lost;
}

void PrintMessage(std::string_view message) {
  const std::lock_guard lock(mutex);
  Write(stderr, "barkprint: " + Printable(message) + "\n");
}

ProgressBar::~ProgressBar() {
  const std::lock_guard lock(mutex);
  if (!bar.empty()) static_cast<void>(std::fputs(std::string(kEraseLine).c_str(), stderr));
  bar.clear();
}

void ProgressBar::Advance() {
  const std::lock_guard lock(mutex);
  ++done_;
  if (isatty(STDERR_FILENO) == 0 || total_ < 2) return;
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  const double left =
      spent.count() * static_cast<double>(total_ - done_) / static_cast<double>(done_);
  bar = fmt::format("[{:<{}}] {}/{}  {} left", std::string(kBarWidth * done_ / total_, '#'),
                    kBarWidth, done_, total_, ClockText(left));
  Write(stderr, "");
}

std::string ClockText(double seconds) {
  const int64_t whole = std::llround(std::abs(seconds));
  const char* sign = seconds < 0 && whole > 0 ? "-" : "";
  if (whole < 3600) return fmt::format("{}{}:{:02}", sign, whole / 60, whole % 60);
  return fmt::format("{}{}:{:02}:{:02}", sign, whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace barkprint::inline cli
