#include <google/protobuf/empty.pb.h>
#include <google/protobuf/util/field_mask_util.h>
#include <spdlog/spdlog.h>

#include "proto/station_settings.h"
#include "server/api/monitoring_methods.h"
#include "server/log/leases.h"

namespace barkprint::inline api {
namespace {

using google::protobuf::util::FieldMaskUtil;

constexpr int kMostRefused = 10'000;
constexpr std::string_view kOneStationField = "fields.";

void HideSecrets(v1::StationSettings& settings) {
  for (std::string& url : *settings.mutable_urls()) url = PublicUrl(url);
  for (std::string& header : *settings.mutable_options()->mutable_headers())
    header.resize(header.find(':'));
}

void AddSettings(const internal::ManagedStation& managed, v1::Station& station) {
  *station.mutable_settings() = managed.settings();
  station.set_worker(managed.worker());
  station.set_former_name(managed.former_name());
}

// Those with a log, a link or settings: up to `count`, from `first` on.
std::map<std::string, v1::Station> StationsFrom(const MonitoringContext& context,
                                                const std::string& first, size_t count) {
  std::map<std::string, v1::Station> stations;
  for (v1::Station& station : context.stations.List(first, count))
    stations[station.name()] = std::move(station);
  const auto workers = context.registry.store().Workers();
  for (const auto& [name, managed] : context.registry.store().List(first, count)) {
    const auto [entry, is_new] = stations.try_emplace(name);
    v1::Station& station = entry->second;
    station.set_name(name);
    if (is_new) station.mutable_link()->set_state(v1::Link::STATE_IDLE);
    AddSettings(managed, station);
    const auto worker = workers.find(managed.worker());
    if (worker != workers.end() && Now() - worker->second.renewed() <= kLeaseTime) continue;
    station.clear_worker();
    if (!managed.settings().paused() && station.link().state() == v1::Link::STATE_IDLE)
      station.mutable_link()->set_problem("no worker has it: start one with monitor --managed");
  }
  while (stations.size() > count) stations.erase(std::prev(stations.end()));
  return stations;
}

v1::Station GetStation(const MonitoringContext& context, const std::string& name, Role role) {
  std::map<std::string, v1::Station> found = StationsFrom(context, name, 1);
  if (!found.contains(name))
    throw Error(ErrorCode::kNotFound, "there is no station \"" + name + "\"");
  v1::Station& station = found.at(name);
  if (role == Role::kRead && station.has_settings()) HideSecrets(*station.mutable_settings());
  return station;
}

v1::ListStationsResponse ListStations(const MonitoringContext& context,
                                      const v1::ListStationsRequest& request, Role role) {
  PageBudget budget(request.page_size());
  v1::ListStationsResponse response;
  for (auto& [name, station] : StationsFrom(context, PositionOfToken(request.page_token()),
                                            PageSize(request.page_size()) + 1)) {
    if (!budget.MayRead()) {
      response.set_next_page_token(ToHex(name));
      break;
    }
    if (role == Role::kRead && station.has_settings()) HideSecrets(*station.mutable_settings());
    budget.Take(station);
    *response.add_stations() = std::move(station);
  }
  return response;
}

v1::Station CreateStation(const MonitoringContext& context, const v1::CreateStationRequest& request,
                          Role role) {
  CheckStationName(request.name());
  CheckStationSettings(request.settings());
  context.registry.Create(request.name(), request.settings());
  spdlog::info("added station {}", request.name());
  return GetStation(context, request.name(), role);
}

void ApplyMask(const v1::UpdateStationRequest& request, v1::StationSettings& settings) {
  if (request.update_mask().paths().empty()) settings = request.settings();
  FieldMaskUtil::MergeOptions options;
  options.set_replace_message_fields(true);
  options.set_replace_repeated_fields(true);
  for (const std::string& path : request.update_mask().paths()) {
    if (path.starts_with(kOneStationField)) {
      const std::string name = path.substr(kOneStationField.size());
      const auto& fields = request.settings().fields();
      settings.mutable_fields()->erase(name);
      if (fields.contains(name)) (*settings.mutable_fields())[name] = fields.at(name);
      continue;
    }
    if (!FieldMaskUtil::IsValidPath<v1::StationSettings>(path))
      throw InvalidInput("update_mask names \"" + path + "\", which cannot be updated");
    google::protobuf::FieldMask one;
    one.add_paths(path);
    FieldMaskUtil::MergeMessageTo(request.settings(), one, options, &settings);
  }
}

v1::Station UpdateStation(const MonitoringContext& context, const v1::UpdateStationRequest& request,
                          Role role) {
  context.registry.Update(request.name(), [&](v1::StationSettings& settings) {
    ApplyMask(request, settings);
    CheckStationSettings(settings);
  });
  return GetStation(context, request.name(), role);
}

v1::Station RenameStation(const MonitoringContext& context, const v1::RenameStationRequest& request,
                          Role role) {
  CheckStationName(request.name());
  CheckStationName(request.new_name());
  context.registry.Rename(request.name(), request.new_name());
  spdlog::info("renamed station {} to {}", request.name(), request.new_name());
  return GetStation(context, request.new_name(), role);
}

google::protobuf::Empty DeleteStation(const MonitoringContext& context,
                                      const v1::DeleteStationRequest& request, Role /*role*/) {
  CheckStationName(request.name());
  context.registry.Remove(request.name(), request.delete_log());
  spdlog::info("removed station {}{}", request.name(), request.delete_log() ? " and its log" : "");
  return {};
}

v1::LeaseStationsResponse LeaseStations(const MonitoringContext& context,
                                        const v1::LeaseStationsRequest& request, Role /*role*/) {
  if (request.worker().empty() || request.worker().size() > kLongestName ||
      Printable(request.worker()) != request.worker() || request.refused_size() > kMostRefused) {
    throw InvalidInput(
        "a worker needs an id of up to 128 bytes, and may refuse up to 10000 stations");
  }
  v1::LeaseStationsResponse response;
  for (const auto& [name, managed] : context.registry.Lease(request)) {
    response.add_stations()->set_name(name);
    AddSettings(managed, *response.mutable_stations()->rbegin());
  }
  return response;
}

v1::Station GetOne(const MonitoringContext& context, const v1::GetStationRequest& request,
                   Role role) {
  return GetStation(context, request.name(), role);
}

}  // namespace

void AddStationMethods(const MonitoringContext& context, Methods& methods) {
  const auto add = [&]<typename Response, typename Request>(
                       const std::string& name, Role role, Lane lane,
                       Response (*answer)(const MonitoringContext&, const Request&, Role)) {
    methods["barkprint.v1.Monitoring." + name] = {
        .role = role, .lane = lane, .start = [context, answer](Call& call) {
          return Unary<Request>([context, answer, caller = call.role()](const Request& request) {
            return answer(context, request, caller);
          })(call);
        }};
  };
  add("ListStations", Role::kRead, Lane::kQuery, ListStations);
  add("GetStation", Role::kRead, Lane::kQuery, GetOne);
  add("CreateStation", Role::kAdmin, Lane::kQuery, CreateStation);
  add("UpdateStation", Role::kAdmin, Lane::kQuery, UpdateStation);
  add("RenameStation", Role::kAdmin, Lane::kBackground, RenameStation);
  add("DeleteStation", Role::kAdmin, Lane::kBackground, DeleteStation);
  add("LeaseStations", Role::kMonitor, Lane::kQuery, LeaseStations);
}

}  // namespace barkprint::inline api
