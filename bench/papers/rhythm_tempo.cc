// Measures how far a change of tempo moves the Modulation Scale Spectrum, and the plain one.
//
//   rhythm_tempo FOLDER...
//
// FFmpeg's atempo filter plays each recording at 0.8 and 1.25 times its tempo, at the same pitch.
// Prints how often its own original is then the nearest rhythm among all the originals, and how
// often its measured tempo follows.

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "bench/support/music.h"
#include "client/cli/input_runner.h"
#include "client/cli/terminal.h"
#include "client/input/inputs.h"
#include "core/describe/rhythm.h"

namespace barkprint {
namespace {

constexpr int kRate = 22050;
constexpr size_t kShortest = 20 * kRate;
constexpr size_t kExcerpt = 30 * kOnsetRate;
constexpr std::array<double, 3> kTempos = {1, 0.8, 1.25};
constexpr std::array kTransforms = {RhythmMeter::Transform::kScale,
                                    RhythmMeter::Transform::kFourier};

struct Version {
  std::array<std::array<RhythmSpectrum, kTransforms.size()>, 2> spectra;  // Whole, then excerpt.
  std::optional<double> bpm;
};
using Versions = std::array<Version, kTempos.size()>;

// The samples at each tempo, decoded once and sent as one channel each, padded to one length.
std::vector<float> Stretch(const std::string& path) {
  std::vector<std::string> words = {
      "ffmpeg",
      "-v",
      "error",
      "-nostdin",
      "-i",
      "file:" + path,
      "-filter_complex",
      fmt::format("[0:a]aformat=r={}:cl=mono,asplit=3[a][b][c];[a]apad[x];[b]atempo={}[y];"
                  "[c]atempo={},apad[z];[x][y][z]amerge=3",
                  kRate, kTempos[1], kTempos[2]),
      "-f",
      "f32le",
      "-"};
  std::vector<char*> argv(words.size() + 1);
  std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw InvalidInput("cannot make a pipe");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  pid_t child = 0;
  int status = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  const std::unique_ptr<FILE, int (*)(FILE*)> output(fdopen(ends[0], "rb"), fclose);
  std::vector<float> samples;
  std::vector<float> block(kRate);
  while (const size_t count = fread(block.data(), sizeof(float), block.size(), output.get()))
    samples.insert(samples.end(), block.begin(), block.begin() + count);
  if (status == 0) waitpid(child, &status, 0);
  if (status != 0) throw InvalidInput("ffmpeg failed");
  return samples;
}

Version Describe(std::span<const float> samples) {
  std::vector<Onsets> onsets;
  OnsetDetector(kRate, [&](const Onsets& next) { onsets.push_back(next); }).Push(samples);
  const size_t length = std::min(kExcerpt, onsets.size());
  const std::array<std::span<const Onsets>, 2> parts = {
      onsets, std::span(onsets).subspan((onsets.size() - length) / 2, length)};
  Version version;
  for (size_t part = 0; part < parts.size(); ++part) {
    for (size_t i = 0; i < kTransforms.size(); ++i) {
      RhythmMeter meter(kTransforms[i]);
      for (const Onsets& next : parts[part]) meter.Add(next);
      const std::optional<RhythmSpectrum> spectrum = meter.Finish();
      if (!spectrum) throw InvalidInput("left out: it has no rhythm");
      version.spectra[part][i] = DecodeRhythm(EncodeRhythm(*spectrum));
    }
  }
  BeatMeter beat;
  for (const Onsets& next : onsets) beat.Add(next);
  version.bpm = beat.Finish();
  return version;
}

Versions VersionsOf(const std::string& path) {
  const std::vector<float> channels = Stretch(path);
  const size_t slowest = channels.size() / kTempos.size();
  if (slowest * kTempos[1] < kShortest) throw InvalidInput("left out: it is under 20 s long");
  Versions versions;
  for (size_t tempo = 0; tempo < kTempos.size(); ++tempo) {
    std::vector<float> samples(std::min<size_t>(slowest, slowest * kTempos[1] / kTempos[tempo]));
    for (size_t i = 0; i < samples.size(); ++i) samples[i] = channels[i * kTempos.size() + tempo];
    versions[tempo] = Describe(samples);
  }
  return versions;
}

double PercentFound(const std::vector<Versions>& music, size_t tempo, size_t part, size_t kind) {
  const auto found = std::ranges::count_if(music, [&](const Versions& own) {
    return &own == &*std::ranges::min_element(music, {}, [&](const Versions& other) {
      return RhythmDistance(own[tempo].spectra[part][kind], other[0].spectra[0][kind]);
    });
  });
  return 100.0 * found / music.size();
}

void PrintTempos(const std::vector<Versions>& music, size_t tempo) {
  int with_beat = 0;
  int same = 0;
  int octave = 0;
  for (const Versions& versions : music) {
    const std::optional<double>& original = versions[0].bpm;
    if (!original) continue;
    ++with_beat;
    const double octaves = std::log2(versions[tempo].bpm.value_or(1) / *original / kTempos[tempo]);
    same += static_cast<int>(std::abs(octaves) < std::log2(1.04));
    octave += static_cast<int>(std::abs(std::abs(octaves) - 1) < std::log2(1.04));
  }
  fmt::print("At {}, the tempo of {} of the {} with a beat follows to 4%, and {} double or halve\n",
             kTempos[tempo], same, with_beat, octave);
}

void Run(const std::vector<std::string>& folders) {
  std::vector<Versions> music;
  const auto measure = [&](const Input& input) {
    if (input.incidental) return Outcome();
    return Outcome{[&, versions = VersionsOf(input.path)] { music.push_back(versions); }};
  };
  RunInputs(ExpandPaths(folders, PrintMessage),
            {measure, [](const Input& input, const std::string& error) {
               PrintMessage(input.path + ": " + error);
             }});
  if (music.size() < 2) throw InvalidInput("the folders hold fewer than two recordings");
  fmt::print("| Own original nearest of {}, % | Scale spectrum | Plain spectrum |\n|---|---|---|\n",
             music.size());
  for (const size_t part : {0, 1}) {
    for (const size_t tempo : {1, 2}) {
      fmt::print("| {} at {} | {:.1f} | {:.1f} |\n", part == 0 ? "Whole" : "The middle 30 s",
                 kTempos[tempo], PercentFound(music, tempo, part, 0),
                 PercentFound(music, tempo, part, 1));
    }
  }
  for (const size_t tempo : {1, 2}) PrintTempos(music, tempo);
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 1, "rhythm_tempo FOLDER...", barkprint::Run);
}
