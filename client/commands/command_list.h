#pragma once

#include "client/cli/command_spec.h"

// Each command is defined, with its flags, its options and its work, in one file of this folder.

namespace barkprint::inline commands {

CommandSpec IngestCommand();
CommandSpec IdentifyCommand();
CommandSpec ScanCommand();
CommandSpec FingerprintCommand();
CommandSpec TracksCommand();
CommandSpec SimilarCommand();
CommandSpec MonitorCommand();
CommandSpec ReportCommand();
CommandSpec ChartCommand();
CommandSpec ReconcileCommand();
CommandSpec ProofCommand();
CommandSpec PlaysCommand();
CommandSpec StationsCommand();
CommandSpec WatchCommand();
CommandSpec LookBackCommand();
CommandSpec AircheckCommand();
CommandSpec RepeatsCommand();
CommandSpec DescribeCommand();
CommandSpec TrainCommand();
CommandSpec MarkCommand();
CommandSpec AtomsCommand();
CommandSpec ExplainCommand();
CommandSpec ConsoleCommand();
CommandSpec BackupCommand();
CommandSpec ExportCommand();
CommandSpec ImportCommand();
CommandSpec AccountsCommand();
CommandSpec TokensCommand();
CommandSpec AuditCommand();
CommandSpec ShardsCommand();
CommandSpec HealthCommand();

// In the order of --help.
inline std::vector<CommandSpec> AllCommands() {
  return {IngestCommand(),   IdentifyCommand(),  ScanCommand(),     FingerprintCommand(),
          TracksCommand(),   SimilarCommand(),   MonitorCommand(),  ReportCommand(),
          ChartCommand(),    ReconcileCommand(), ProofCommand(),    PlaysCommand(),
          StationsCommand(), WatchCommand(),     LookBackCommand(), AircheckCommand(),
          RepeatsCommand(),  DescribeCommand(),  TrainCommand(),    MarkCommand(),
          AtomsCommand(),    ExplainCommand(),   ConsoleCommand(),  BackupCommand(),
          ExportCommand(),   ImportCommand(),    AccountsCommand(), TokensCommand(),
          AuditCommand(),    ShardsCommand(),    HealthCommand()};
}

}  // namespace barkprint::inline commands
