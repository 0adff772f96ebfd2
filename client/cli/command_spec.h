#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "client/cli/common_options.h"

// What a command takes and does. Only command_line.cc knows CLI11, which is slow to compile.

namespace barkprint::inline cli {

struct Argument {
  // Called with each value that is given. May throw WrongUsage.
  using Take = std::function<void(const std::string&)>;

  std::string names;  // "PATH" for a positional one, else as in "-o,--output".
  std::variant<std::string*, std::vector<std::string>*, bool*, int*, double*, Take> target;
  std::string help;
  std::string type_name;
  std::vector<std::string> choices;
  std::optional<std::pair<double, double>> range;
  bool required = false;
  bool repeats = false;  // For a Take.
  std::string needs;     // An earlier option of the command.
  std::string excludes;
};

using Arguments = std::vector<Argument>;

struct CommandSpec {
  std::string name;
  std::string help;
  std::string example;  // Without "barkprint ".
  Arguments arguments;
  // Returns whether every input was handled, and throws Error if it cannot start.
  std::function<bool(const CommonOptions&)> run;
  std::vector<CommandSpec> subcommands;  // Without `run`, one of them must be given.
  bool writes_workbooks = false;
};

// Completes `spec`. `arguments` returns the Arguments that fill in an Options.
template <typename Options, typename Function>
CommandSpec DefineCommand(CommandSpec spec, bool (*run)(const CommonOptions&, const Options&),
                          const Function& arguments) {
  const auto options = std::make_shared<Options>();
  spec.arguments = arguments(*options);
  spec.run = [run, options](const CommonOptions& common) { return run(common, *options); };
  return spec;
}

// Stores a path, and refuses one that is no file.
Argument::Take ExistingFile(const std::string& option, std::string& path);

Arguments operator+(Arguments first, const Arguments& second);

}  // namespace barkprint::inline cli
