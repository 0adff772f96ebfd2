#include "barkprint/v1/stubs.h"
#include "client/commands/command_list.h"
#include "client/output/printer.h"
#include "client/remote/connection.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

Row RangeRow(const v1::ShardRange& range) {
  return {{"shards", range.shards()},
          {"node", range.node()},
          {"state", EnumWord(v1::ShardRange::State_Name(range.state()))},
          {"behind", range.behind()},
          {"tracks", range.tracks()}};
}

bool RunShards(const CommonOptions& common) {
  const v1::ListShardsResponse list =
      common.Connect().Call(v1::kListShards, v1::ListShardsRequest());
  Printer printer(common.output, RangeRow({}),
                  {{"SHARDS", "shards"},
                   {"NODE", "node"},
                   {"STATE", "state"},
                   {"BEHIND", "behind"},
                   {"TRACKS", "tracks"}});
  for (const v1::ShardRange& range : list.ranges()) printer.Print(RangeRow(range));
  return std::ranges::count(list.ranges(), v1::ShardRange::STATE_MISSING, &v1::ShardRange::state) ==
         0;
}

}  // namespace

CommandSpec ShardsCommand() {
  return {.name = "shards",
          .help = "Show the catalog's ranges and their holders. Exit with 1 if one is missing",
          .example = "shards",
          .run = RunShards};
}

}  // namespace barkprint::inline commands
