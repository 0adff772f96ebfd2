#include <google/protobuf/empty.pb.h>
#include <google/protobuf/util/field_mask_util.h>
#include <spdlog/spdlog.h>

#include "proto/station_settings.h"
#include "proto/track_fields.h"
#include "server/api/monitoring_methods.h"
#include "server/log/leases.h"

namespace barkprint::inline api {
namespace {

using google::protobuf::util::FieldMaskUtil;

constexpr int kMostRefused = 10'000;

void Describe(const StationStore& store, const std::string& id, v1::Station& station) {
  station.set_id(id);
  station.set_name(store.Named(id).name);
  station.set_former_name(store.FindName(id).value_or(internal::StationName()).former_name());
  if (const std::optional<internal::ManagedStation> managed = store.Find(id)) {
    *station.mutable_settings() = managed->settings();
    station.set_worker(managed->worker());
  }
}

// Whether a worker has the station, or will take it when it next asks.
bool AnyAtWork(const std::map<std::string, internal::Worker>& workers, const std::string& id) {
  return std::ranges::any_of(workers, [&](const auto& entry) {
    return Now() - entry.second.renewed() <= kLeaseTime &&
           std::ranges::count(entry.second.refused(), id) == 0;
  });
}

// Those with a log, a link or settings, by name.
std::map<std::string, v1::Station> AllStations(const MonitoringContext& context, Role role) {
  const StationStore& store = context.log.stations();
  std::map<std::string, v1::Station> by_id = context.stations.All();
  std::erase_if(by_id, [&](const auto& entry) {
    return !store.Exists(entry.first) &&
           (entry.second.link().state() == v1::Link::STATE_IDLE ||
            store.FindName(entry.first).value_or(internal::StationName()).removed());
  });
  for (const NamedStation& named : store.All()) {
    if (!by_id.contains(named.id)) by_id[named.id].mutable_link()->set_state(v1::Link::STATE_IDLE);
  }
  const auto workers = store.Workers();
  std::map<std::string, v1::Station> by_name;
  for (auto& [id, station] : by_id) {
    Describe(store, id, station);
    if (const auto log = context.log.store().FindStation(id))
      *station.mutable_logged_until() = TimestampOf(log->logged_until);
    if (role == Role::kRead && station.has_settings()) HideSecrets(*station.mutable_settings());
    const auto worker = workers.find(station.worker());
    if (worker == workers.end() || Now() - worker->second.renewed() > kLeaseTime)
      station.clear_worker();
    if (station.has_settings() && !station.settings().paused() &&
        station.link().state() == v1::Link::STATE_IDLE && !AnyAtWork(workers, id))
      station.mutable_link()->set_problem("no worker has it: start one with monitor --managed");
    by_name[station.name()] = station;
  }
  return by_name;
}

v1::Station StationNamed(const MonitoringContext& context, const std::string& name, Role role) {
  std::map<std::string, v1::Station> all = AllStations(context, role);
  if (!all.contains(name)) throw Error(ErrorCode::kNotFound, NoStationNamed(name, ""));
  return std::move(all.at(name));
}

v1::ListStationsResponse ListStations(const MonitoringContext& context,
                                      const v1::ListStationsRequest& request, const Call& call) {
  PageBudget budget(request.page_size());
  PlayFilter playing(context.catalog.tracks(), call.account(), request.playing());
  v1::ListStationsResponse response;
  std::map<std::string, v1::Station> all = AllStations(context, call.caller().role);
  for (auto next = all.lower_bound(PositionOfToken(request.page_token())); next != all.end();
       ++next) {
    if (!budget.HasRoom()) {
      response.set_next_page_token(ToHex(next->first));
      break;
    }
    v1::Station& station = *response.add_stations() = std::move(next->second);
    if (station.has_now_playing()) {
      std::optional<v1::Segment> play = playing.View(station.now_playing());
      station.clear_now_playing();
      if (play) *station.mutable_now_playing() = std::move(*play);
    }
    budget.Take(station);
  }
  return response;
}

void CheckSettings(const v1::StationSettings& settings) {
  CheckStationSettings(settings);
  const TimeZone known(settings.time_zone());
}

v1::Station CreateStation(const MonitoringContext& context,
                          const v1::CreateStationRequest& request) {
  CheckNewStationName(request.name());
  CheckSettings(request.settings());
  context.registry.Create(request.name(), request.settings());
  spdlog::info("added station {}", request.name());
  return StationNamed(context, request.name(), Role::kAdmin);
}

void ApplyMask(const v1::UpdateStationRequest& request, v1::StationSettings& settings) {
  if (request.update_mask().paths().empty()) settings = request.settings();
  FieldMaskUtil::MergeOptions options;
  options.set_replace_message_fields(true);
  options.set_replace_repeated_fields(true);
  for (const std::string& path : request.update_mask().paths()) {
    if (path.starts_with(kOneField)) {
      CopyField(path.substr(kOneField.size()), request.settings().fields(),
                *settings.mutable_fields());
      continue;
    }
    if (!FieldMaskUtil::IsValidPath<v1::StationSettings>(path))
      throw InvalidInput("update_mask names \"" + path + "\", which cannot be updated");
    google::protobuf::FieldMask one;
    one.add_paths(path);
    FieldMaskUtil::MergeMessageTo(request.settings(), one, options, &settings);
  }
}

v1::Station Change(const MonitoringContext& context, const std::string& name,
                   const StationRegistry::Edit& edit, const std::string& new_name) {
  if (!new_name.empty()) CheckNewStationName(new_name);
  // One that has logged nothing yet is known only by its monitor.
  for (const auto& [id, live] : context.stations.All()) {
    if (id == new_name && live.link().state() != v1::Link::STATE_IDLE &&
        !context.log.stations().FindName(id))
      throw Error(ErrorCode::kFailedPrecondition, "there is a station \"" + id + "\" already");
  }
  context.registry.Update(name, edit, new_name);
  if (!new_name.empty()) spdlog::info("renamed station {} to {}", name, new_name);
  return StationNamed(context, new_name.empty() ? name : new_name, Role::kAdmin);
}

v1::Station UpdateStation(const MonitoringContext& context,
                          const v1::UpdateStationRequest& request) {
  const auto edit = [&](v1::StationSettings& settings) {
    ApplyMask(request, settings);
    CheckSettings(settings);
  };
  return Change(context, request.name(), edit, request.new_name());
}

v1::Station RenameStation(const MonitoringContext& context,
                          const v1::RenameStationRequest& request) {
  CheckStationName(request.new_name());
  return Change(context, request.name(), nullptr, request.new_name());
}

v1::Empty DeleteStation(const MonitoringContext& context, const v1::DeleteStationRequest& request) {
  CheckStationName(request.name());
  context.registry.Remove(request.name(), request.delete_log());
  spdlog::info("removed station {}{}", request.name(), request.delete_log() ? " and its log" : "");
  return {};
}

v1::LeaseStationsResponse LeaseStations(const MonitoringContext& context,
                                        const v1::LeaseStationsRequest& request) {
  if (request.worker().empty() || request.worker().size() > kLongestName ||
      Printable(request.worker()) != request.worker() || request.refused_size() > kMostRefused) {
    throw InvalidInput(
        "a worker needs an id of up to 128 bytes, and may refuse up to 10000 stations");
  }
  v1::LeaseStationsResponse response;
  for (const auto& [id, managed] : context.registry.Lease(request))
    Describe(context.log.stations(), id, *response.add_stations());
  return response;
}

}  // namespace

void AddStationMethods(const MonitoringContext& context, Methods& methods) {
  const Method reading{.role = Role::kRead, .for_accounts = true};
  const Method changing{.role = Role::kAdmin};
  methods.AddUnary(v1::kListStations, reading, std::bind_front(ListStations, context));
  methods.AddUnary(v1::kGetStation, reading,
                   [context](const v1::GetStationRequest& request, const Call& call) {
                     return StationNamed(context, request.name(), call.caller().role);
                   });
  methods.AddUnary(v1::kCreateStation, changing, std::bind_front(CreateStation, context));
  methods.AddUnary(v1::kUpdateStation, changing, std::bind_front(UpdateStation, context));
  methods.AddUnary(v1::kRenameStation, changing, std::bind_front(RenameStation, context));
  methods.AddUnary(v1::kDeleteStation, {.role = Role::kAdmin, .lane = Lane::kBackground},
                   std::bind_front(DeleteStation, context));
  methods.AddUnary(v1::kLeaseStations, {.role = Role::kMonitor},
                   std::bind_front(LeaseStations, context));
}

}  // namespace barkprint::inline api
