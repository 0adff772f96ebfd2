#include "client/worker/spool.h"

#include <chrono>
#include <utility>

#include "client/worker/logger_files.h"

namespace barkprint::inline worker {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr Seconds kBurstTime{1};  // The server's buffer has come by then.
constexpr Seconds kWindow{2.5};
constexpr int kWindows = 3;
constexpr double kSlowest = 0.6;
constexpr double kFastest = 1.5;
// More than any burst and some seconds of any live audio.
constexpr int64_t kMostLiveBytes = 32 << 20;

}  // namespace

bool Spool::CopySome() {
  const size_t count = answer_.Read(buffer_);
  copy_->Append({buffer_.data(), count});
  return count > 0;
}

bool Spool::ComesInRealTime(const std::function<void()>& on_bytes) {
  Clock::time_point start = Clock::now();
  double heard = 0;
  for (int window = 0; window <= kWindows; ++window) {
    while (Clock::now() - start < (window == 0 ? kBurstTime : kWindow)) {
      if (!CopySome() || copy_->size() > kMostLiveBytes) return false;
      on_bytes();
    }
    const Seconds elapsed = Clock::now() - std::exchange(start, Clock::now());
    const double before = std::exchange(heard, SecondsOf(*copy_));
    const double pace = (heard - before) / elapsed.count();
    if (window > 0 && pace > kSlowest && pace < kFastest) return true;
  }
  return false;
}

ByteSource& Spool::Whole(const std::function<void()>& on_bytes) {
  while (CopySome()) on_bytes();
  copy_->Seek(0);
  return *copy_;
}

size_t Spool::ReadMore(std::span<char> out) {
  const size_t count = copy_ ? copy_->Read(out) : 0;
  if (count > 0) return count;
  copy_.reset();
  return answer_.Read(out);
}

}  // namespace barkprint::inline worker
