#include "client/worker/station.h"

#include <algorithm>

#include "client/net/url.h"
#include "client/worker/listener.h"
#include "core/base/thread_pool.h"
#include "core/base/waiting.h"

namespace barkprint::inline worker {

namespace {

// A disk that holds up one station's aircheck holds up its thread, so there are spare ones.
TaskPool* PoolOfPullers() {
  static TaskPool pool(std::clamp(2 * UsableCores(), 4, 32));
  return &pool;
}

// Apart, since they print, and whoever reads that may be slow.
TaskPool* PoolOfSenders() {
  static TaskPool pool(1);
  return &pool;
}

}  // namespace

Station::Station(const Connection& connection, PullOptions pull, SenderOptions send,
                 std::unique_ptr<AircheckRecorder> recorder)
    : recorder_(std::move(recorder)), pull_(std::move(pull)), send_(std::move(send)) {
  pull_.recorder = recorder_.get();
  pull_.net.cancelled = [this, &connection] { return stop_ || connection.cancelled()(); };
  outbox_.SetStationId(send_.leased_id);
  // Files and FFmpeg's own protocols block.
  puller_.emplace(std::ranges::all_of(pull_.sources, IsHttpUrl) ? PoolOfPullers() : nullptr,
                  [this] {
                    Guard([this] { Pull(pull_, outbox_); });
                    outbox_.Close();
                    --running_;
                  });
  sender_.emplace(PoolOfSenders(), [this, &connection] {
    // Only a URL has a link to report on before there is audio.
    while (!IsStreamUrl(pull_.sources.front()) && outbox_.unsettled_pieces() == 0 &&
           !outbox_.closed()) {
      Sleep(std::chrono::milliseconds(10));
    }
    if (!outbox_.closed() || outbox_.unsettled_pieces() > 0)
      Guard([&] { SendOutbox(connection, outbox_, send_); });
    Stop();
    --running_;
  });
}

Station::~Station() {
  Stop();
  puller_.reset();
  sender_.reset();
  FlushAircheck(pull_, outbox_);
}

void Station::Guard(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& exception) {
    failed_ = true;
    pull_.tell(pull_.label + ": " + exception.what());
    const auto* error = dynamic_cast<const Error*>(&exception);
    if (error != nullptr && error->code() == ErrorCode::kDenied) denied_ = true;
  }
}

}  // namespace barkprint::inline worker
