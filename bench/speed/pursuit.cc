// The speed of matching pursuit on one core, on the middle 5 s of each file: to the paper's limits,
// and then to 10,000 atoms whatever is left.
//
//   pursuit MUSIC_FILE...

#include <fmt/core.h>

#include <cmath>
#include <ctime>

#include "bench/support/music.h"
#include "core/audio/audio_reader.h"
#include "core/pursuit/pursuit.h"

namespace barkprint {
namespace {

constexpr int kRate = 44100;
constexpr size_t kLength = size_t{5} * kRate;

double CpuSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

void Run(const std::vector<std::string>& paths) {
  fmt::print("| File | Atoms | Residual, dB | Times real time |\n");
  for (const std::string& path : paths) {
    const auto source = FileSource::OpenSeekable(path);
    AudioReader reader(*source, {.sample_rate = kRate});
    std::vector<float> samples;
    for (auto more = reader.Next(); !more.empty(); more = reader.Next())
      samples.insert(samples.end(), more.begin(), more.end());
    const auto middle = std::span(samples)
                            .subspan((samples.size() - std::min(kLength, samples.size())) / 2)
                            .first(std::min(kLength, samples.size()));
    for (const double left_share : {0.005, 0.0}) {
      const double start = CpuSeconds();
      const Decomposition parts = Decompose(middle, {.left_share = left_share});
      fmt::print("| {} | {} | {:.2f} | {:.1f} |\n", path, parts.atoms.size(),
                 10 * std::log10(parts.left_energy / parts.energy),
                 static_cast<double>(middle.size()) / kRate / (CpuSeconds() - start));
    }
  }
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 1, "pursuit MUSIC_FILE...", barkprint::Run);
}
