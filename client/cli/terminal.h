#pragma once

#include <chrono>
#include <string>
#include <string_view>

// Standard output and standard error, shared with a progress bar. Any thread may call anything.

namespace barkprint::inline cli {

// Writes and flushes. If the reader has gone or the disk is full, asks the program to stop.
void PrintResult(std::string_view text);
bool ResultsWereLost();

// One line on standard error, with control characters spelled out.
void PrintMessage(std::string_view message);

// Drawn on standard error while it lives, if that is a terminal.
class ProgressBar {
 public:
  explicit ProgressBar(size_t total) : total_(total) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void Advance() { Show(done_ + 1, total_); }
  void Show(size_t done, size_t total);

 private:
  size_t total_;
  size_t done_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace barkprint::inline cli
