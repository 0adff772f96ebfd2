#include <filesystem>

#include "barkprint/v1/admin.pb.h"
#include "barkprint/v1/barkprint.pb.h"
#include "client/cli/interrupt.h"
#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "client/commands/archive_files.h"
#include "client/commands/command_list.h"
#include "client/output/archive.h"
#include "client/remote/connection.h"

namespace barkprint::inline commands {
namespace {

// Empty if the track is gone.
std::vector<v1::ExportTrackResponse> FetchTrack(const Connection& connection,
                                                const std::string& id) {
  v1::ExportTrackRequest request;
  request.set_id(id);
  // The second try gets a track that was replaced during the first.
  for (int tries = 0; tries < 2; ++tries) {
    try {
      auto rpc = connection.Ask(v1::kExportTrack, request);
      std::vector<v1::ExportTrackResponse> parts;
      for (v1::ExportTrackResponse part; rpc.Receive(part) == Received::kResponse;)
        parts.push_back(part);
      return parts;
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kNotFound) throw;
    }
  }
  return {};
}

// Calls `take` with each track's parts.
template <typename Take>
void ReadCatalog(const std::string& path, const Take& take) {
  const auto input = OpenArchive(path);
  ArchiveReader reader(*input, path, ArchiveKind::kCatalog);
  std::vector<v1::ExportTrackResponse> parts;
  for (v1::ExportTrackResponse part; reader.Next(part);) {
    ThrowIfCancelled(StopRequested);
    if (part.has_track() && !parts.empty()) take(std::exchange(parts, {}));
    parts.push_back(part);
  }
  if (!parts.empty()) take(parts);
}

v1::IngestResponse SendTrack(const Connection& connection,
                             const std::vector<v1::ExportTrackResponse>& parts) {
  auto rpc = connection.Open(v1::kIngest);
  for (const v1::ExportTrackResponse& part : parts) {
    v1::IngestRequest request;
    if (part.has_track()) *request.mutable_track() = part.track();
    request.mutable_audio()->set_fingerprint(part.fingerprint());
    if (!rpc.Write(request, &part == &parts.back())) break;
  }
  return rpc.Result();
}

bool RunExport(const CommonOptions& common, const ArchiveOptions& options) {
  const Connection connection = common.Connect();
  DraftFile file = OpenOutput(options.path);
  ArchiveWriter writer(file, ArchiveKind::kCatalog);
  int64_t count = 0;
  {
    ProgressBar progress(connection.Call(v1::kGetServerInfo).tracks());
    connection.ForEachPage(
        v1::kListTracks, v1::ListTracksRequest(), [&](const v1::ListTracksResponse& page) {
          for (const v1::Track& track : page.tracks()) {
            const auto parts = FetchTrack(connection.As(track.account()), track.id());
            for (const v1::ExportTrackResponse& part : parts) writer.Add(part);
            count += static_cast<int>(!parts.empty());
            progress.Advance();
          }
        });
  }
  writer.Commit();
  PrintCounts(common.output, options.path, {{"tracks", count}});
  return true;
}

bool RunImport(const CommonOptions& common, const ArchiveOptions& options) {
  // A damaged file must change nothing, so it is read twice.
  size_t total = 0;
  if (options.path == "-" || std::filesystem::is_fifo(options.path))
    throw InvalidInput("import needs a file, not a pipe");
  ReadCatalog(options.path, [&](const auto& /*parts*/) { ++total; });
  const Connection connection = common.Connect();
  std::map<v1::IngestResponse::Status, int64_t> counts;
  int64_t failed = 0;
  {
    ProgressBar progress(total);
    ReadCatalog(options.path, [&](const std::vector<v1::ExportTrackResponse>& parts) {
      try {
        ++counts[SendTrack(connection, parts).status()];
      } catch (const Error& error) {
        if (error.code() != ErrorCode::kInvalidInput && error.code() != ErrorCode::kLimitExceeded)
          throw;
        PrintMessage(parts.front().track().id() + ": " + error.what());
        ++failed;
      }
      progress.Advance();
    });
  }
  PrintCounts(common.output, options.path,
              {{"added", counts[v1::IngestResponse::STATUS_ADDED]},
               {"replaced", counts[v1::IngestResponse::STATUS_REPLACED]},
               {"duplicate", counts[v1::IngestResponse::STATUS_DUPLICATE]},
               {"failed", failed}});
  return failed == 0;
}

}  // namespace

CommandSpec ExportCommand() {
  return DefineCommand({"export", "Write the catalog's fingerprints and details to one file",
                        "export catalog.bpcatalog"},
                       RunExport, FileArgument(kWrittenArchiveHelp));
}

CommandSpec ImportCommand() {
  return DefineCommand(
      {"import", "Add the tracks of an exported catalog", "import catalog.bpcatalog"}, RunImport,
      FileArgument("What export wrote"));
}

}  // namespace barkprint::inline commands
