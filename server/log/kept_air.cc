#include "server/log/kept_air.h"

#include "server/log/station_name.h"

namespace barkprint::inline log {
namespace {

const AirStore& KeptAir(const LogContext& context) {
  if (context.air != nullptr) return *context.air;
  throw Error(ErrorCode::kFailedPrecondition, "the server keeps no fingerprints (see --keep-days)");
}

Micros EndOf(const AirBlock& block, const Piece& piece) {
  return block.TimeOf(piece) + ToMicros(TicksToSeconds(piece.ticks));
}

}  // namespace

std::vector<StationAndTimes> StationsToSearch(const LogContext& context, const std::string& name,
                                              Periods periods) {
  KeptAir(context);
  context.log.journal().CatchUp();
  const StationStore& stations = context.log.stations();
  std::vector<StationAndTimes> found;
  for (const NamedStation& station :
       name.empty() ? stations.All() : std::vector{stations.Named(context.log.IdOfLogged(name))}) {
    if (context.log.store().FindStation(station.id))
      found.push_back({station.id, periods.Of(station)});
  }
  return found;
}

AirWalker::AirWalker(const LogContext& context, std::string station, const TimeRange& times)
    : air_(KeptAir(context)), station_(std::move(station)), times_(times) {}

std::optional<AirBlock> AirWalker::Next() {
  const Micros earliest = times_.first - Micros{kAirBlockSeconds} * kMicrosPerSecond;
  const TimeRange starts{std::max<Micros>(0, earliest + 1), times_.end};
  while (std::optional<AirBlock> block = air_.Next(station_, starts, position_)) {
    std::erase_if(block->pieces, [&](const Piece& piece) {
      const Micros time = block->TimeOf(piece);
      return time + kMicrosPerSecond / 2 < read_until_ ||
             times_.Within({time, EndOf(*block, piece)}).size() == 0;
    });
    if (block->pieces.empty()) continue;
    read_until_ = TimesOfBlock(*block).end;
    return block;
  }
  return std::nullopt;
}

TimeRange TimesOfBlock(const AirBlock& block) {
  return {block.TimeOf(block.pieces.front()), EndOf(block, block.pieces.back())};
}

}  // namespace barkprint::inline log
