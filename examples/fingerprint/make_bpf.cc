// Writes an audio file's fingerprint, which `barkprint ingest` and `barkprint identify` take.

#include <iostream>

#include "core/audio/audio_reader.h"
#include "core/fingerprint/bpf.h"
#include "core/fingerprint/fingerprinter.h"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: make_bpf AUDIO >FILE.bpf\n";
    return 2;
  }
  try {
    const auto file = barkprint::FileSource::OpenSeekable(argv[1]);
    barkprint::AudioReader audio(*file, {.demux = {.hash = true}});
    barkprint::BpfWriter writer;
    barkprint::Fingerprinter fingerprinter(audio.sample_rate(), {}, [&](const auto& piece) {
      writer.Add(piece);
      std::cout << writer.Take();
    });
    for (auto samples = audio.Next(); !samples.empty(); samples = audio.Next())
      fingerprinter.Push(samples);
    fingerprinter.Finish();

    // The tags become the track's details, and the hash its id.
    barkprint::AudioDetails details = audio.demuxer().tags();
    details[barkprint::kAudioHashKey] = audio.demuxer().hash();
    writer.Finish(details);
    if (std::cout << writer.Take() << std::flush) return 0;
    std::cerr << "make_bpf: cannot write the fingerprint\n";
  } catch (const std::exception& error) {
    std::cerr << "make_bpf: " << error.what() << "\n";
  }
  return 1;
}
