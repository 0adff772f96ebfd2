#include "core/reports/changed_plays.h"
#include "core/reports/chart.h"
#include "core/reports/reconciliation.h"
#include "core/reports/totals.h"
#include "server/api/monitoring_methods.h"
#include "server/rpc/budget_share.h"

namespace barkprint::inline api {
namespace {

constexpr int kRowsPerResponse = 2000;
constexpr int kMostBookings = 1'000'000;

// Moves the rows from `sent` on into a response, as far as it has room. Returns whether all fit.
template <typename Row>
bool MoveSome(std::vector<Row>& rows, size_t& sent, PageBudget& budget,
              google::protobuf::RepeatedPtrField<Row>& into) {
  while (sent < rows.size() && budget.HasRoom()) budget.Take(*into.Add() = std::move(rows[sent++]));
  return sent == rows.size();
}

class TotalsHandler final : public HandlerOf<v1::GetTotalsRequest> {
 public:
  TotalsHandler(const MonitoringContext& context, Call& call) : context_(context), call_(call) {}

  void OnRequest(const v1::GetTotalsRequest& request) override {
    LogView view = ViewOf(context_, call_);
    const std::map<std::string, v1::Station> live = context_.stations.All();
    for (const auto& [id, station] : live) {
      if (station.link().state() != v1::Link::STATE_IDLE && !view.stations.Exists(id))
        view.unlogged.push_back(view.stations.Named(id));
    }
    totals_ = AddUp(view, request, live);
  }

  Next Continue() override {
    v1::GetTotalsResponse response = std::exchange(totals_.summary, {});
    PageBudget budget(kRowsPerResponse);
    const bool done = MoveSome(totals_.rows, sent_, budget, *response.mutable_totals());
    call_.Send(std::move(response));
    return done ? Next::kFinish : Next::kContinue;
  }

 private:
  MonitoringContext context_;
  Call& call_;
  Totals totals_;
  size_t sent_ = 0;
};

class ReconcileHandler final : public HandlerOf<v1::ReconcileRequest> {
 public:
  ReconcileHandler(const MonitoringContext& context, Call& call) : context_(context), call_(call) {}

  void OnRequest(const v1::ReconcileRequest& request) override {
    if (sheet_.bookings_size() + request.bookings_size() > kMostBookings)
      throw Error(ErrorCode::kLimitExceeded, "there are more than a million bookings: split them");
    memory_.Take(static_cast<int64_t>(request.SpaceUsedLong()));
    std::exchange(begun_, true) ? sheet_.mutable_bookings()->MergeFrom(request.bookings())
                                : sheet_.CopyFrom(request);
  }

  Next Continue() override {
    if (sheet_.bookings().empty()) throw InvalidInput("there is no booking");
    if (!result_) result_ = Reconcile(ViewOf(context_, call_), sheet_);
    v1::ReconcileResponse response = std::exchange(result_->summary, {});
    PageBudget budget(kRowsPerResponse);
    const bool done =
        MoveSome(result_->verdicts, verdicts_, budget, *response.mutable_verdicts()) &&
        MoveSome(result_->totals, totals_, budget, *response.mutable_totals());
    call_.Send(std::move(response));
    return done ? Next::kFinish : Next::kContinue;
  }

 private:
  MonitoringContext context_;
  Call& call_;
  BudgetShare memory_{Budget::kMemory};
  bool begun_ = false;
  v1::ReconcileRequest sheet_;
  std::optional<Reconciliation> result_;
  size_t verdicts_ = 0;  // That were sent.
  size_t totals_ = 0;
};

class ChangesHandler final : public HandlerOf<v1::ListChangesRequest> {
 public:
  ChangesHandler(const MonitoringContext& context, Call& call) : context_(context), call_(call) {}

  void OnRequest(const v1::ListChangesRequest& request) override {
    changes_ =
        std::make_unique<ChangedPlays>(ViewOf(context_, call_), context_.audit, request.plays(),
                                       std::max(MicrosOf(request.since()), AccountSince(call_)));
  }

  Next Continue() override {
    v1::ListChangesResponse response;
    PageBudget budget(kRowsPerResponse);
    for (std::optional<v1::SegmentChange> change; budget.HasRoom() && (change = changes_->Next());)
      budget.Take(*response.add_changes() = std::move(*change));
    call_.Send(std::move(response));
    return budget.HasRoom() ? Next::kFinish : Next::kContinue;
  }

 private:
  MonitoringContext context_;
  Call& call_;
  std::unique_ptr<ChangedPlays> changes_;
};

}  // namespace

void AddReportMethods(const MonitoringContext& context, Methods& methods) {
  const Method reporting{.role = Role::kRead, .lane = Lane::kBackground, .for_accounts = true};
  methods.Add<TotalsHandler>(v1::kGetTotals, reporting, context);
  methods.Add<ChangesHandler>(v1::kListChanges, reporting, context);
  methods.AddUnary(v1::kGetChart, reporting,
                   [context](const v1::GetChartRequest& request, Call& call) {
                     return DrawUpChart(ViewOf(context, call), request);
                   });
  methods.Add<ReconcileHandler>(v1::kReconcile, reporting, context);
}

}  // namespace barkprint::inline api
