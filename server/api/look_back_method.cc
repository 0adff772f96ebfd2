#include "proto/timestamps.h"
#include "server/api/monitoring_methods.h"
#include "server/log/look_back.h"

namespace barkprint::inline api {
namespace {

class LookBackHandler final : public Handler {
 public:
  LookBackHandler(const MonitoringContext& context, Call& call) : context_(context), call_(call) {}

  void OnRequest(const google::protobuf::Message& message) override {
    const auto& request = static_cast<const v1::LookBackRequest&>(message);
    CheckStationName(request.station());
    look_back_ =
        std::make_unique<LookBack>(context_, StationsToSearch(context_, request.station()).front(),
                                   BoundsOf(request), MonitorOptionsOf(request.options()));
  }

  Next Continue() override {
    v1::LookBackResponse response;
    const bool more = look_back_->Step(*response.mutable_changes());
    response.set_searched_seconds(look_back_->searched_seconds());
    call_.Send(response);
    return more ? Next::kContinue : Next::kFinish;
  }

 private:
  MonitoringContext context_;
  Call& call_;
  std::unique_ptr<LookBack> look_back_;
};

}  // namespace

void AddLookBackMethod(const MonitoringContext& context, Methods& methods) {
  methods["barkprint.v1.Monitoring.LookBack"] = {
      .role = Role::kMonitor,
      .lane = Lane::kBackground,
      .endless = true,
      .start = [context](Call& call) { return std::make_unique<LookBackHandler>(context, call); }};
}

}  // namespace barkprint::inline api
