#include "client/command_spec.h"
#include "client/describe_commands.h"

namespace barkprint {
namespace {

Arguments DescribeArguments(DescribeOptions& options) {
  return {PathsArgument(options.paths),
          {"--model", ExistingFile("--model", options.model),
           "Also name the class, by this model from barkprint train", "FILE"}};
}

Arguments TrainArguments(TrainOptions& options) {
  return {{.names = "FOLDER",
           .target = &options.folders,
           .help = "A folder of recordings for each class, or one folder that holds those",
           .required = true},
          {"-o,--output", &options.output, "Write the model here, for describe --model", "FILE"},
          {.names = "--features",
           .target = &options.features,
           .help = "What the classes are told by (default: cmm)",
           .choices = {"cmm", "cmrare"}},
          {.names = "--shuffles",
           .target = &options.shuffles,
           .help = "How often to repeat the cross-validation (default: 50)",
           .range = {{1, 1000}}}};
}

}  // namespace

std::vector<CommandSpec> DescribeCommands() {
  return {DefineCommand({"describe", "Tell music, speech, noise and silence, with tempo and genre",
                         "describe ~/Music --model genres.json"},
                        RunDescribe, DescribeArguments),
          DefineCommand({"train", "Learn genres from folders named by class, and test the result",
                         "train genres/ --output genres.json"},
                        RunTrain, TrainArguments)};
}

}  // namespace barkprint
