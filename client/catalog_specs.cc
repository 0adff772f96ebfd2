#include "client/command_spec.h"
#include "client/commands.h"
#include "client/similar_command.h"

namespace barkprint {
namespace {

CommandSpec IngestSpec() {
  return DefineCommand(
      {"ingest", "Add recordings to the catalog", "ingest spots/ --type advert"}, RunIngest,
      [](IngestOptions& options) {
        return Arguments{
                   PathsArgument(options.paths, /*required=*/false),
                   {"--manifest", &options.manifest,
                    "A CSV file with the column path, and any of id, type, title, artist, "
                    "album, composer, label, isrc and your own",
                    "FILE"},
                   EncodingArgument(options.encoding),
                   TypeArgument(options.details, "What the recordings are (default: music)"),
                   DetailArgument(options.details, "id",
                                  "The id of the one track; other audio under it is replaced")} +
               DetailArguments(options.details) +
               Arguments{{"--describe", &options.describe,
                          "Also store the rhythm and tempo, for similar; adds them to tracks that "
                          "are there already"},
                         {"--dry-run", &options.dry_run, "Check everything and store nothing"}};
      });
}

CommandSpec IdentifySpec() {
  return DefineCommand(
      {"identify", "Say which recording each clip is", "identify clip.mp3 --effort thorough"},
      RunIdentify, [](IdentifyOptions& options) {
        return SearchArguments(options.search) +
               Arguments{PathsArgument(options.paths),
                         {"--wide", &options.search.wide,
                          "Try rates of 0.8 to 1.25, and shifts of pitch"},
                         {.names = "--send",
                          .target = &options.send,
                          .help = "What the server gets (default: fingerprint)",
                          .choices = {"fingerprint", "audio"}}};
      });
}

CommandSpec FingerprintSpec() {
  return DefineCommand(
      {"fingerprint", "Print or save a fingerprint, without a server",
       "fingerprint song.flac --output song.bpf"},
      RunFingerprint, [](FingerprintFileOptions& options) {
        return Arguments{
            PathsArgument(options.paths),
            {"-o,--output", &options.output, "Save it, to ingest or identify later", "FILE.bpf"},
            {"--wide", &options.wide, "Also save the pitch variants that identify --wide uses"}};
      });
}

Argument IdArgument(TrackOptions& options, bool several) {
  Argument id{.names = "ID",
              .target = [&options](const std::string& value) { options.ids = {value}; },
              .help = "A track's id, or 8 or more digits of its hash",
              .required = true};
  if (several) id.target = &options.ids;
  return id;
}

CommandSpec TracksSpec() {
  CommandSpec tracks{"tracks", "List, show, edit and delete the catalog's tracks", "tracks list"};
  tracks.subcommands = {
      DefineCommand({"list", "List tracks", "tracks list --search beatles"}, RunTracksList,
                    [](TrackOptions& options) {
                      return Arguments{
                          {"--search", &options.query, "Only tracks with this text in a detail"},
                          TypeArgument(options.details, "Only tracks of this type")};
                    }),
      DefineCommand(
          {"show", "Show all of a track's details", "tracks show 3fa85f645717"}, RunTracksShow,
          [](TrackOptions& options) { return Arguments{IdArgument(options, /*several=*/false)}; }),
      DefineCommand(
          {"edit", "Change a track's details", "tracks edit 3fa85f645717 --title \"Blue Train\""},
          RunTracksEdit,
          [](TrackOptions& options) {
            return Arguments{IdArgument(options, /*several=*/false),
                             TypeArgument(options.details, "Set the type")} +
                   DetailArguments(options.details);
          }),
      DefineCommand(
          {"delete", "Delete tracks", "tracks delete 3fa85f645717"}, RunTracksDelete,
          [](TrackOptions& options) { return Arguments{IdArgument(options, /*several=*/true)}; })};
  return tracks;
}

CommandSpec SimilarSpec() {
  return DefineCommand(
      {"similar", "List tracks with a like rhythm, at any tempo", "similar 3fa85f645717"},
      RunSimilar, [](SimilarOptions& options) {
        return Arguments{
            {.names = "ID",
             .target = &options.id,
             .help = "A track that was ingested with --describe",
             .required = true},
            {.names = "--count",
             .target = &options.count,
             .help = "How many tracks (default: 10, or 5 with --classify)",
             .range = {{1, 100}}},
            {"--classify", &options.class_field,
             "Let the nearest tracks that have this field of your own vote on its value", "FIELD"}};
      });
}

}  // namespace

std::vector<CommandSpec> CatalogCommands() {
  return {IngestSpec(), IdentifySpec(), FingerprintSpec(), TracksSpec(), SimilarSpec()};
}

}  // namespace barkprint
