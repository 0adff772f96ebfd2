#include <cstdint>

#include "core/monitor/monitor.h"
#include "core/search/identify.h"
#include "server/api/audio_intake.h"
#include "tests/support/test_catalog.h"

namespace barkprint {
namespace {

// The pieces as a recording, as a query for it, and as air.
void Use(const Fingerprint& pieces) {
  TestCatalog catalog;
  catalog.Add(1, pieces);
  const SearchIndex& index = catalog.index;
  SearchStats stats;
  Identify(index, pieces, {}, stats);
  Monitor monitor(index, {});
  for (const Piece& piece : pieces) monitor.Push(piece);
  monitor.Finish();
}

}  // namespace
}  // namespace barkprint

// Any Audio message of PCM or pieces is searched or refused. Encoded audio is FFmpeg's to parse.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  barkprint::v1::Audio audio;
  if (!audio.ParseFromArray(data, static_cast<int>(size)) || audio.has_encoded()) return 0;
  barkprint::Fingerprint pieces;
  try {
    // A stream needs no checksum, which no mutation would get right.
    barkprint::AudioIntake intake({.limits = {.sample_rate = 48000}, .streaming = true},
                                  barkprint::KeepUpTo(3600, "", pieces));
    intake.Push(audio);
    intake.Finish();
    barkprint::CheckLongEnough(pieces);
  } catch (const barkprint::Error&) {
    return 0;
  }
  barkprint::Use(pieces);
  return 0;
}
