#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/airchecks/aircheck_recorder.h"
#include "client/net/net_options.h"
#include "core/watermark/cell_code.h"

namespace barkprint::inline worker {

struct PullOptions {
  std::string label;                 // Starts its messages.
  std::vector<std::string> sources;  // URLs that are tried in turn, or one path, or "-".
  std::optional<Micros> start_time;  // Of a source that is not live.
  bool live = false;                 // No URL is a recording, and nor is a pipe.
  NetOptions net;                    // Its cancel check ends the pulling, and is not empty.
  Logger tell;
  AircheckRecorder* recorder = nullptr;
  std::string title_encoding;
  bool describe = true;                       // Say what each piece sounds like.
  std::shared_ptr<const CellCode> mark_code;  // Without it, no marks are read.
};

}  // namespace barkprint::inline worker
