#include "client/worker/logger_files.h"

extern "C" {
#include <libavformat/avformat.h>
}

#include <algorithm>

#include "client/input/inputs.h"
#include "core/audio/demuxer.h"
#include "core/audio/part_source.h"
#include "core/fingerprint/bpf.h"

namespace barkprint::inline worker {
namespace {

double SecondsOfFingerprint(ByteSource& source) {
  int64_t ticks = 0;
  BpfReader reader([&](const Piece& piece) { ticks = piece.end_tick(); });
  std::string buffer(1 << 16, '\0');
  while (const size_t count = source.Read(buffer)) reader.Push({buffer.data(), count});
  return TicksToSeconds(ticks);
}

double SecondsOfPackets(ByteSource& source) {
  PartSource part(source);
  double seconds = 0;
  do {
    Demuxer demuxer(part, {.format = part.format()});
    while (const AVPacket* packet = demuxer.Next())
      seconds += static_cast<double>(packet->duration) * av_q2d(demuxer.stream().time_base);
  } while (part.NextPart());
  return seconds;
}

}  // namespace

double SecondsOf(ByteSource& source) {
  if (!source.size()) return 0;
  double seconds = 0;
  try {
    seconds = IsBpf(source.Peek(4)) ? SecondsOfFingerprint(source) : SecondsOfPackets(source);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kInvalidInput) throw;  // Reading it in earnest will tell.
  }
  source.Seek(0);
  return seconds;
}

LoggerFiles ListLoggerFiles(const std::vector<std::string>& paths,
                            const std::optional<NamePattern>& pattern, const TimeZone& zone,
                            std::optional<Micros> start_time, const Logger& tell) {
  const InputList list = ExpandPaths(paths, tell);
  LoggerFiles result;
  size_t skipped = list.skipped;
  for (const Input& input : list.inputs) {
    try {
      if (!input.error.empty()) throw InvalidInput(input.error);
      const bool measured = input.incidental || (start_time && list.inputs.size() > 1);
      const double seconds = measured ? SecondsOf(*FileSource::Open(input.path)) : 0;
      if (input.incidental && seconds == 0) {
        ++skipped;
        continue;
      }
      if (measured && seconds == 0) throw InvalidInput("its length cannot be told");
      result.files.push_back(
          {input.path, pattern ? pattern->TimeOf(input.path, zone) : start_time});
      if (start_time) *start_time += ToMicros(seconds);
    } catch (const Error& error) {
      tell(input.path + ": " + error.what());
      result.complete = false;
      if (!start_time) continue;
      if (list.inputs.size() > 1)
        tell("the files after it are left out, since their times are not known");
      break;
    }
  }
  if (skipped > 0) tell("skipped files that are not audio: " + std::to_string(skipped));
  std::ranges::stable_sort(result.files, {}, &LoggerFile::start_time);
  return result;
}

}  // namespace barkprint::inline worker
