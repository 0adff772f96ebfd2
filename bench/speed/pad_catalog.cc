// Fills a server's catalog with made-up tracks of 4 minutes, for measuring at scale.
//
//   pad_catalog SERVER FIRST END MUSIC...
//
// Makes the tracks numbered FIRST to END - 1. Every two bands of each come from a random place in
// the music, so its frames and signs vary as real ones do. Its signs and peaks run backward and its
// phase is random, so it is a copy of nothing.

#include <fmt/core.h>

#include <atomic>
#include <random>

#include "barkprint/v1/barkprint.pb.h"
#include "bench/support/music.h"
#include "client/remote/connection.h"
#include "core/base/sha256.h"
#include "core/base/thread_pool.h"
#include "core/fingerprint/bpf.h"
#include "core/fingerprint/piece_codec.h"

namespace barkprint {
namespace {

constexpr int kSeconds = 240;
constexpr int kBandsSpliced = 2;

void Splice(const Fingerprint& music, size_t start, int first_band, Fingerprint& pieces) {
  const int bands = std::min(kBandsSpliced, kBands - first_band);
  const uint32_t mask = ((1U << bands) - 1) << first_band;
  for (int second = 0; second < kSeconds; ++second) {
    Features& features = pieces[second].features;
    if (features.frame) {
      std::copy_n(&(*music[start + second].features.frame)[first_band * kScales], bands * kScales,
                  &(*features.frame)[first_band * kScales]);
    }
    const Signs& signs = *music[start + kSeconds - 1 - second].features.signs;
    features.signs->live |= signs.live & mask;
    for (int tick = 0; tick < kTicksPerSecond; ++tick)
      features.signs->bits[tick] |= signs.bits[kTicksPerSecond - 1 - tick] & mask;
  }
}

// Backward, and at another pitch.
void AddPeaks(const Fingerprint& music, size_t start, double pitch, Fingerprint& pieces) {
  for (Piece& piece : pieces) {
    std::vector<Peak>& peaks = piece.peaks.emplace();
    for (Peak peak :
         music[start + kSeconds - 1 - piece.number].peaks.value_or(std::vector<Peak>())) {
      peak.tick = kTicksPerSecond - 1 - peak.tick;
      peak.hz = static_cast<uint16_t>(peak.hz * pitch);
      if (peak.hz < kPeakHertz && peaks.size() < kCatalogPeaksPerSecond) peaks.push_back(peak);
    }
  }
}

// The music's channels and levels, with the phase of noise.
void AddCarriers(const Fingerprint& music, size_t start, std::mt19937_64 random,
                 Fingerprint& pieces) {
  for (Piece& piece : pieces) {
    piece.carriers =
        ForStorage(music[start + piece.number]).carriers.value_or(std::vector<Carrier>());
    for (Carrier& carrier : *piece.carriers) {
      carrier.real = random();
      carrier.imaginary = random();
    }
  }
}

v1::IngestRequest MakeTrack(int number, const Fingerprint& music) {
  std::mt19937 random(number);
  Fingerprint pieces(kSeconds);
  for (int second = 0; second < kSeconds; ++second) {
    pieces[second].number = second;
    pieces[second].features.signs.emplace();
    if (second >= kFrameSeconds - 1) pieces[second].features.frame.emplace();
  }
  for (int band = 0; band < kBands; band += kBandsSpliced)
    Splice(music, random() % (music.size() - kSeconds), band, pieces);
  const size_t start = random() % (music.size() - kSeconds);
  AddPeaks(music, start, std::uniform_real_distribution(0.75, 1.35)(random), pieces);
  AddCarriers(music, start, std::mt19937_64(number), pieces);
  BpfWriter writer;
  for (const Piece& piece : pieces) writer.Add(piece);
  writer.Finish({{kAudioHashKey, Sha256::Of(std::to_string(number))},
                 {"title", fmt::format("made up {}", number)}});
  v1::IngestRequest request;
  request.mutable_audio()->set_fingerprint(writer.Take());
  return request;
}

void Run(const std::vector<std::string>& arguments) {
  Fingerprint music;
  for (const Recording& recording : LoadMusic({arguments.begin() + 3, arguments.end()})) {
    for (const Piece& piece : recording.pieces) {
      if (piece.features.frame && piece.features.signs) music.push_back(piece);
    }
  }
  if (music.size() <= kSeconds) throw InvalidInput("there is too little music");
  const Connection connection({.address = arguments[0]});
  const int end = std::stoi(arguments[2]);
  std::atomic<int> next = std::stoi(arguments[1]);
  std::atomic<bool> failed = false;
  {
    ThreadPool pool(3);
    for (int i = 0; i < 3; ++i) {
      pool.Run([&] {
        try {
          for (int number = next++; number < end; number = next++) {
            connection.Call(v1::kIngest, MakeTrack(number, music));
          }
        } catch (const Error& error) {
          fmt::print(stderr, "{}\n", error.what());
          failed = true;
        }
      });
    }
  }
  if (failed) throw InvalidInput("not every track was added");
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 4, "pad_catalog SERVER FIRST END MUSIC...",
                                 barkprint::Run);
}
