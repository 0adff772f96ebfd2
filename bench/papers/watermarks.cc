// Repeats the experiments of section 5 of Umapathy, Ghoraani and Krishnan.
//
//   watermarks MUSIC_FILE...

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <random>

#include "bench/support/music.h"
#include "core/base/error.h"
#include "core/watermark/chirp_code.h"
#include "core/watermark/chirp_mark.h"
#include "core/watermark/imf_mark.h"

namespace barkprint {
namespace {

using Samples = std::vector<float>;

constexpr int kRate = 44100;
constexpr int kTrials = 1000;
constexpr int kBchCorrects = 15;  // Wrong bits, in any word of BCH(63, 7).

// A name, and FFmpeg's options for a file that is then decoded.
using Attack = std::pair<std::string, std::string>;

std::string Scratch(const std::string& name) {
  return std::filesystem::temp_directory_path() / fmt::format("watermarks-{}-{}", getpid(), name);
}

// The shell gets the path through the environment, so that it stays text.
Samples Decoded(const std::string& path, const std::string& input_options,
                const std::string& attack) {
  setenv("SOURCE", path.c_str(), 1);  // NOLINT(concurrency-mt-unsafe)
  const std::string command = fmt::format(
      R"(ffmpeg -v error {} -i "file:$SOURCE" -vn {} -f matroska - | ffmpeg -v error -i - -ac 1 -ar {} -f f32le -)",
      input_options,
      attack.find("-b:a") == std::string::npos ? attack + " -c:a pcm_f32le"
                                               : attack + " -c:a libmp3lame",
      kRate);
  const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen(command.c_str(), "r"),
                                                   pclose);  // NOLINT(cert-env33-c)
  Samples samples(size_t{60} * kRate);
  samples.resize(std::fread(samples.data(), sizeof(float), samples.size(), pipe.get()));
  if (samples.empty()) throw InvalidInput("FFmpeg could not read " + path);
  return samples;
}

Samples Attacked(const Samples& samples, const std::string& attack) {
  const std::string path = Scratch("raw");
  std::ofstream(path, std::ios::binary)
      .write(reinterpret_cast<const char*>(samples.data()), std::ssize(samples) * 4);
  Samples heard = Decoded(path, fmt::format("-f f32le -ar {}", kRate), attack);
  std::filesystem::remove(path);
  return heard;
}

Samples Sum(Samples host, const Samples& mark) {
  std::ranges::transform(host, mark, host.begin(), std::plus());
  return host;
}

MarkKey KeyOf(char digit) {
  return MarkKey::Parse("barkprint-mark-key-1:" + std::string(64, digit));
}

void PrintTable4(const std::vector<Samples>& hosts) {
  constexpr int kBits = 25;
  const std::vector<Attack> attacks = {{"None", ""},
                                       {"High-pass at 100 Hz", "-af highpass=100"},
                                       {"Low-pass at 4 kHz", "-af lowpass=4000"},
                                       {"Half the sample rate", "-ar 22050"},
                                       {"10 dB softer", "-af volume=-10dB"},
                                       {"Bass boost", "-af bass=g=6"},
                                       {"Noise reduction", "-af afftdn"},
                                       {"MP3 at 64 kbit/s", "-b:a 64k"}};
  std::mt19937 random(1);
  for (const auto& [name, options] : attacks) {
    int wrong = 0;
    for (Samples host : hosts) {
      host.resize(size_t{5} * kRate);
      const uint32_t id = random();
      const Samples marked = Sum(host, ImfMark(host, KeyOf('a'), {.id = id, .sample_rate = kRate}));
      const ImfReading reading = ReadImfMark(Attacked(marked, options), host, kRate, KeyOf('a'));
      for (int bit = 0; bit < kBits; ++bit)
        wrong += static_cast<int>((reading.bits.at(bit) > 0) != ((id >> (31 - bit) & 1) != 0));
    }
    fmt::print("| {} | {} of {} |\n", name, wrong, kBits * hosts.size());
  }
}

void PrintTable5(const std::vector<Samples>& hosts) {
  const std::vector<Attack> attacks = {{"None", ""},
                                       {"MP3 at 128 kbit/s", "-b:a 128k"},
                                       {"MP3 at 80 kbit/s", "-b:a 80k"},
                                       {"Low-pass at 4 kHz", "-af lowpass=4000"},
                                       {"Resampling at 22.05 kHz", "-ar 22050"},
                                       {"Amplitude scaling", "-af volume=0.3"},
                                       {"Inversion", "-af volume=-1"},
                                       {"A delayed copy", "-af aecho=1:1:100:0.5"},
                                       {"Added noise", "-af 'aeval=val(0)+0.02*(random(0)-0.5)'"},
                                       {"A second mark", ""}};
  std::mt19937 random(1);
  for (const auto& [name, options] : attacks) {
    std::vector<double> rates;
    int read = 0;
    for (const Samples& host : hosts) {
      const uint32_t id = random() % kChirpMessages;
      Samples marked = Sum(host, ChirpMark(host, KeyOf('a'), {.id = id, .sample_rate = kRate}));
      if (name == attacks.back().first)
        marked = Sum(marked, ChirpMark(marked, KeyOf('b'), {.sample_rate = kRate}));
      const ChirpReading reading = ReadChirpMark(Attacked(marked, options), kRate, KeyOf('a'));
      const std::vector<int8_t> bits = ChirpBits(id);
      int wrong = 0;
      for (int i = 0; i < kChirpBits; ++i)
        wrong += static_cast<int>((reading.bits[i] > 0) != (bits[i] > 0));
      rates.push_back(100.0 * std::min(wrong, kChirpBits - wrong) / kChirpBits);
      read += static_cast<int>(reading.mark && reading.mark->id == id);
    }
    fmt::print("| {} | {:.2f} | {} of {} |\n", name, fmt::join(rates, " | "), read, hosts.size());
  }
}

// What comes of a word of `length` bits that is repeated over the chirp's bits, by majority.
uint64_t Received(uint64_t word, int length, const Samples& flips, std::mt19937& random) {
  for (int bit = 0; bit < length; ++bit) {
    float votes = random() % 2 == 0 ? 0.1F : -0.1F;
    for (int i = bit; i < kChirpBits; i += length) votes += flips[i];
    if (votes < 0) word ^= uint64_t{1} << bit;
  }
  return word;
}

void PrintCodes() {
  std::mt19937 random(1);
  for (const int percent : {10, 20, 25, 30, 35}) {
    std::array<double, 4> right{};
    for (int trial = 0; trial < kTrials; ++trial) {
      Samples flips(kChirpBits, 1);
      std::fill_n(flips.begin(), kChirpBits * percent / 100, -1);
      std::ranges::shuffle(flips, random);
      const uint32_t message = random() % kChirpMessages;
      Samples bits(kChirpBits);
      std::ranges::transform(flips, ChirpBits(message), bits.begin(), std::multiplies<float>());
      const std::array<bool, 4> results = {
          ChirpByHoughRadon(bits) == message, ChirpByPolynomialPhase(bits) == message,
          Received(message, 8, flips, random) == message,
          std::popcount(Received(0, 63, flips, random)) <= kBchCorrects};
      for (size_t i = 0; i < right.size(); ++i) right[i] += results[i] ? 100.0 / kTrials : 0;
    }
    fmt::print("| {}% | {:.1f} |\n", percent, fmt::join(right, " | "));
  }
}

void Run(const std::vector<std::string>& paths) {
  std::vector<Samples> hosts;
  hosts.reserve(paths.size());
  for (const std::string& path : paths)
    hosts.push_back(Decoded(path, "-ss 10 -t 20", "-af volume=-9dB"));
  fmt::print("Table 4: wrong bits\n");
  PrintTable4(hosts);
  fmt::print("Table 5: wrong bits of each file in percent, and ids read\n");
  PrintTable5(hosts);
  fmt::print("Messages right in percent: Hough-Radon, polynomial phase, repetition, BCH\n");
  PrintCodes();
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 1, "watermarks MUSIC_FILE...", barkprint::Run);
}
