#include "core/base/error.h"
#include "proto/timestamps.h"
#include "server/api/monitoring_methods.h"
#include "server/log/look_back.h"

namespace barkprint::inline api {
namespace {

class LookBackHandler final : public HandlerOf<v1::LookBackRequest> {
 public:
  LookBackHandler(const MonitoringContext& context, Call& call) : context_(context), call_(call) {}

  void OnRequest(const v1::LookBackRequest& request) override {
    CheckStationName(request.station());
    if (request.options().wide()) throw InvalidInput("kept air cannot be searched with `wide`");
    const auto [id, times] = StationsToSearch(context_, request).front();
    look_back_ =
        std::make_unique<LookBack>(context_, id, times, SearchOptionsOf(request.options()));
  }

  Next Continue() override {
    v1::LookBackResponse response;
    const bool more = look_back_->Step(*response.mutable_changes());
    response.set_searched_seconds(look_back_->searched_seconds());
    call_.Send(std::move(response));
    return more ? Next::kContinue : Next::kFinish;
  }

 private:
  MonitoringContext context_;
  Call& call_;
  std::unique_ptr<LookBack> look_back_;
};

}  // namespace

void AddLookBackMethod(const MonitoringContext& context, Methods& methods) {
  methods.Add<LookBackHandler>(
      v1::kLookBack, {.role = Role::kMonitor, .lane = Lane::kBackground, .endless = true}, context);
}

}  // namespace barkprint::inline api
