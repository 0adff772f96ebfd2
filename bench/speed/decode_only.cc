// Decodes files and does nothing more: the least that an ingest can cost.
//
//   decode_only FILE...

#include "bench/support/music.h"
#include "core/audio/audio_reader.h"

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(
      argc, argv, 1, "decode_only FILE...", [](const std::vector<std::string>& paths) {
        for (const std::string& path : paths) {
          const auto source = barkprint::FileSource::Open(path);
          for (barkprint::AudioReader reader(*source, {}); !reader.Next().empty();) {
          }
        }
      });
}
