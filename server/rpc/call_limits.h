#pragma once

#include <cstdint>

namespace barkprint::inline rpc {

// What one caller may ask of the server. Each is a flag of barkprintd.
struct Limits {
  int64_t query_seconds = int64_t{6} * 3600;
  int64_t recording_seconds = int64_t{48} * 3600;
  int64_t upload_mebibytes = 8192;  // Of encoded audio, which waits in a temporary file.
  int64_t spool_mebibytes = 16384;  // The same, for all calls together.
  int64_t detail_bytes = 16384;     // Of one track's details together.
  int64_t message_mebibytes = 4;
  int64_t sample_rate = 768000;
  int64_t channels = 64;
  int64_t page_size = 1000;
  int64_t idle_seconds = 600;     // For which a call may wait for its caller.
  int64_t call_mebibytes = 1024;  // Of memory, for all calls together.
  int64_t open_calls = 10000;
  int64_t token_calls = 64;       // That one named token may have open.
  int64_t token_rate = 200;       // Its calls a second. Further ones wait.
  int64_t station_labels = 2000;  // Further stations are monitored without metrics of their own.
};

}  // namespace barkprint::inline rpc
