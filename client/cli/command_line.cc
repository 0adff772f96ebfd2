#include "client/cli/command_line.h"

#include <CLI/CLI.hpp>
#include <cstdlib>

#include "core/base/flag_variables.h"
#include "core/base/text.h"

namespace barkprint::inline cli {
namespace {

constexpr const char* kCommonGroup = "Options of every command";

CLI::Option* AddTarget(CLI::App& app, const Argument& argument) {
  return std::visit(
      [&]<typename Target>(const Target& target) {
        if constexpr (std::is_same_v<Target, bool*>) {
          return app.add_flag(argument.names, *target, argument.help);
        } else if constexpr (std::is_pointer_v<Target>) {
          return app.add_option(argument.names, *target, argument.help);
        } else if (argument.repeats) {
          const auto take_all = [target](const std::vector<std::string>& values) {
            std::ranges::for_each(values, target);
          };
          return app
              .add_option_function<std::vector<std::string>>(argument.names, take_all,
                                                             argument.help)
              ->allow_extra_args(false);
        } else {
          return app.add_option_function<std::string>(argument.names, target, argument.help);
        }
      },
      argument.target);
}

// Paths, URLs and headers name things by their bytes. All else is text.
bool TakesText(const Argument& argument) {
  const std::string kind =
      argument.names.starts_with('-') ? argument.type_name : argument.names + argument.type_name;
  return std::ranges::none_of(
      std::array{"PATH", "FILE", "DIR", "FOLDER", "PATTERN", "URL", ":VALUE"},
      [&](const char* word) { return kind.find(word) != std::string::npos; });
}

void AddArgument(CLI::App& app, const Argument& argument) {
  CLI::Option* option = AddTarget(app, argument)->required(argument.required);
  if (TakesText(argument))
    option->transform([](const std::string& typed) { return Normalized(typed); });
  if (!argument.type_name.empty()) option->type_name(argument.type_name);
  if (!argument.choices.empty()) option->check(CLI::IsMember(argument.choices));
  if (const auto& range = argument.range)
    option->check(CLI::Range(range->first, range->second).description(""));
  if (!argument.needs.empty()) option->needs(app.get_option(argument.needs));
  if (!argument.excludes.empty()) option->excludes(app.get_option(argument.excludes));
}

class CommandLine {
 public:
  explicit CommandLine(const std::vector<CommandSpec>& commands) {
    app_.require_subcommand(1);
    app_.set_version_flag("--version", "barkprint " BARKPRINT_VERSION);
    app_.footer(
        "Example:\n  barkprint ingest ~/Music && barkprint identify clip.mp3\n\n"
        "A token, if the server wants one, is read from BARKPRINT_TOKEN.");
    app_.failure_message([this](const CLI::App* /*app*/, const CLI::Error& error) {
      return "barkprint: " + Printable(error.what()) + VariablesBehind(error.what()) +
             "\nRun with --help for more information.\n";
    });
    if (const char* token = std::getenv("BARKPRINT_TOKEN")) common_->server.token = Trim(token);
    AddCommonOptions(app_);
    // These are taken before a command's own copies of them, so a flag in either place wins.
    ReadEnvironmentToo(app_, kCommonGroup, "BARKPRINT");
    for (const CommandSpec& spec : commands) AddCommand(app_, spec, "BARKPRINT");
  }

  std::variant<Command, int> Parse(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
      RefuseBadVariables(app_);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? 0 : kExitWrongUsage;
    }
    return command_;
  }

 private:
  void ReadEnvironmentToo(CLI::App& app, const std::string& group, const std::string& prefix) {
    for (CLI::Option* option : app.get_options()) {
      if (option->get_group() != group || option->get_lnames().empty() ||
          option == app.get_help_ptr()) {
        continue;
      }
      const std::string& name = option->get_lnames().front();
      option->envname(VariableName(prefix, name));
      const char* value = std::getenv(option->get_envname().c_str());
      if (value != nullptr && *value != '\0') set_variables_["--" + name] = option->get_envname();
    }
  }

  // A message can be about a flag that the user never typed.
  std::string VariablesBehind(const std::string& message) const {
    std::string notes;
    for (const auto& [flag, variable] : set_variables_) {
      if (message.find(flag) != std::string::npos) notes.append(" (" + variable + " is set)");
    }
    return notes;
  }

  void AddCommonOptions(CLI::App& app) {
    const std::string group = kCommonGroup;
    ServerOptions& server = common_->server;
    app.add_option("--server", server.address,
                   "Where barkprintd listens (default: BARKPRINT_SERVER, or 127.0.0.1:50051)")
        ->type_name("HOST:PORT")
        ->group(group);
    app.add_option_function<std::string>(
           "--format",
           [common = common_](const std::string& name) {
             common->output.format = name == "json" ? Format::kJson : Format::kTable;
             if (name == "csv") common->output.format = Format::kCsv;
             if (name == "xlsx") common->output.format = Format::kXlsx;
           },
           "How to print results (default: table)")
        ->check(CLI::IsMember({"table", "json", "csv", "xlsx"}))
        ->group(group);
    app.add_option("--account", server.account,
                   "Act for this account, and see only what is its own")
        ->transform([](const std::string& typed) { return Normalized(typed); })
        ->type_name("NAME")
        ->group(group);
    app.add_flag("--tls", server.tls, "Use TLS, trusting the system's certificate authorities")
        ->group(group);
    app.add_option("--tls-ca", server.tls_ca_path, "Use TLS, trusting this PEM certificate")
        ->type_name("FILE")
        ->group(group);
    app.add_flag("--insecure", server.insecure, "Send the token beyond loopback without TLS")
        ->group(group);
  }

  void AddCommand(CLI::App& parent, const CommandSpec& spec, const std::string& parent_prefix) {
    CLI::App& app = *parent.add_subcommand(spec.name, spec.help);
    // A variable names its command, because --type sets a type in ingest and filters in report.
    // Only the chosen command reads any, so that a bad one cannot stop another command.
    const std::string prefix = VariableName(parent_prefix, spec.name);
    app.preparse_callback([this, &app, prefix](size_t /*arguments_left*/) {
      ReadEnvironmentToo(app, app.option_defaults()->get_group(), prefix);
    });
    app.footer("Example:\n  barkprint " + spec.example);
    for (const Argument& argument : spec.arguments) AddArgument(app, argument);
    AddCommonOptions(app);
    for (const CommandSpec& subcommand : spec.subcommands) AddCommand(app, subcommand, prefix);
    if (!spec.run) {
      app.require_subcommand(1);
      return;
    }
    app.require_subcommand(0, 1);
    app.callback([this, &app, run = spec.run, workbooks = spec.writes_workbooks] {
      if (!app.get_subcommands().empty()) return;
      if (common_->output.format == Format::kXlsx && !workbooks)
        throw CLI::ValidationError("--format", "only report and reconcile write xlsx");
      command_ = [run, common = common_] { return run(*common); };
    });
  }

  CLI::App app_{"Identifies audio against the catalog of a barkprintd server.", "barkprint"};
  std::shared_ptr<CommonOptions> common_ = std::make_shared<CommonOptions>();
  Command command_;
  std::map<std::string, std::string> set_variables_;  // By flag.
};

}  // namespace

std::variant<Command, int> ParseCommandLine(const std::vector<CommandSpec>& commands, int argc,
                                            char** argv) {
  return CommandLine(commands).Parse(argc, argv);
}

}  // namespace barkprint::inline cli
