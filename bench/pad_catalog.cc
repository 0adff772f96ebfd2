// Fills a server's catalog with made-up tracks of 4 minutes, for measuring at scale.
//
//   pad_catalog SERVER FIRST END MUSIC...
//
// Makes the tracks numbered FIRST to END - 1. Every two bands of each come from a random place in
// the music, so its frames vary as real ones do. Its signs are random, so it matches nothing.

#include <fmt/core.h>

#include <atomic>
#include <random>

#include "barkprint/v1/barkprint.pb.h"
#include "bench/music.h"
#include "client/connection.h"
#include "core/base/sha256.h"
#include "core/base/thread_pool.h"
#include "core/fingerprint/bpf.h"

namespace barkprint {
namespace {

constexpr int kSeconds = 240;
constexpr int kValuesSpliced = 2 * kScales;

v1::IngestRequest MakeTrack(int number, const std::vector<Frame>& frames) {
  std::mt19937 random(number);
  Fingerprint pieces(kSeconds);
  for (int first = 0; first < kFrameValues; first += kValuesSpliced) {
    const size_t start = random() % (frames.size() - kSeconds);
    for (int second = kFrameSeconds - 1; second < kSeconds; ++second) {
      auto& frame = pieces[second].features.frame;
      if (!frame) frame.emplace();
      std::copy_n(&frames[start + second][first], std::min(kValuesSpliced, kFrameValues - first),
                  &(*frame)[first]);
    }
  }
  BpfWriter writer;
  for (int second = 0; second < kSeconds; ++second) {
    pieces[second].number = second;
    Signs& signs = pieces[second].features.signs.emplace(Signs{.live = kAllBands});
    for (uint32_t& word : signs.bits) word = random() & kAllBands;
    writer.Add(pieces[second]);
  }
  writer.Finish({{kAudioHashKey, Sha256::Of(std::to_string(number))},
                 {"title", fmt::format("made up {}", number)}});
  v1::IngestRequest request;
  request.mutable_audio()->set_fingerprint(writer.Take());
  return request;
}

void Run(const std::vector<std::string>& arguments) {
  std::vector<Frame> frames;
  for (const Recording& recording : LoadMusic({arguments.begin() + 3, arguments.end()})) {
    for (const Piece& piece : recording.pieces) {
      if (piece.features.frame) frames.push_back(*piece.features.frame);
    }
  }
  if (frames.size() <= kSeconds) throw InvalidInput("there is too little music");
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
            connection.Call<v1::IngestResponse>("Barkprint/Ingest", MakeTrack(number, frames));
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
