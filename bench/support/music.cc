#include "bench/support/music.h"

#include "client/cli/input_runner.h"
#include "client/cli/terminal.h"
#include "client/input/inputs.h"
#include "core/sound/sound_file.h"

namespace barkprint {

std::vector<Recording> LoadMusic(const std::vector<std::string>& folders) {
  std::vector<Recording> music;
  for (size_t folder = 0; folder < folders.size(); ++folder) {
    const auto load = [&](const Input& input) {
      Recording recording{input.path, folder};
      SoundFile(input.path, {}).ReadPieces({}, /*hash=*/false, [&](Piece piece) {
        recording.pieces.push_back(std::move(piece));
      });
      return Outcome{[&music, recording] { music.push_back(recording); }};
    };
    RunInputs(ExpandPaths({folders[folder]}, PrintMessage),
              {load, [](const Input& input, const std::string& error) {
                 PrintMessage(input.path + ": " + error);
               }});
  }
  return music;
}

int RunBenchmark(int argc, char** argv, int fewest_arguments, const char* usage,
                 void (*run)(const std::vector<std::string>&)) {
  try {
    if (argc <= fewest_arguments) throw InvalidInput(std::string("usage: ") + usage);
    run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    PrintMessage(error.what());
    return 1;
  }
}

}  // namespace barkprint
