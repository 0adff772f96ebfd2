#include "server/api/track_details.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/base/error.h"
#include "core/base/isrc.h"
#include "core/base/sha256.h"
#include "core/base/text.h"
#include "core/describe/rhythm.h"
#include "core/fingerprint/content.h"
#include "core/store/records.h"
#include "proto/track_fields.h"
#include "proto/track_owner.h"

namespace barkprint::inline api {
namespace {

constexpr size_t kLongestId = 256;
constexpr size_t kLongestTag =
    1024;  // A longer one is cut, since it is no reason to refuse a recording.
constexpr size_t kLargestRhythm = 4096;
constexpr float kFastestBpm = 1000;

struct TextDetail {
  std::string_view name;
  const std::string& (v1::Track::*get)() const;
  std::string* (v1::Track::*edit)();
};

constexpr std::array<TextDetail, 7> kTextDetails = {{
    {"title", &v1::Track::title, &v1::Track::mutable_title},
    {"artist", &v1::Track::artist, &v1::Track::mutable_artist},
    {"album", &v1::Track::album, &v1::Track::mutable_album},
    {"composer", &v1::Track::composer, &v1::Track::mutable_composer},
    {"label", &v1::Track::label, &v1::Track::mutable_label},
    {"isrc", &v1::Track::isrc, &v1::Track::mutable_isrc},
    {"source", &v1::Track::source, &v1::Track::mutable_source},
}};

std::string AudioHashOf(const AudioDetails& audio, PieceSpan pieces, bool has_id) {
  const auto found = audio.find(kAudioHashKey);
  if (found != audio.end()) {
    const std::string& hash = found->second;
    if (hash.size() == 64 && hash.find_first_not_of("0123456789abcdef") == std::string::npos)
      return hash;
    throw InvalidInput("malformed fingerprint: its audio hash is not 64 hex digits");
  }
  if (!has_id)
    throw InvalidInput("the fingerprint carries no audio hash, so the track needs an id");
  // Without the optional sections, so that the same audio has one hash whether it comes with them
  // or not.
  Sha256 hash;
  for (Piece piece : pieces) {
    piece.peaks.reset();
    piece.carriers.reset();
    hash.Add(EncodeBlock({&piece, 1}));
  }
  return hash.Hex();
}

void UpdateOne(const std::string& path, const v1::Track& from, v1::Track& track) {
  const auto* text = std::ranges::find(kTextDetails, path, &TextDetail::name);
  if (text != kTextDetails.end()) {
    *(track.*text->edit)() = (from.*text->get)();
  } else if (path == "type") {
    track.set_type(from.type() == v1::TRACK_TYPE_UNSPECIFIED ? v1::TRACK_TYPE_MUSIC : from.type());
  } else if (path == "rhythm") {
    track.clear_rhythm();
    if (from.has_rhythm()) *track.mutable_rhythm() = from.rhythm();
  } else if (path == "fields") {
    *track.mutable_fields() = from.fields();
  } else if (path.starts_with(kOneField)) {
    CopyField(path.substr(kOneField.size()), from.fields(), *track.mutable_fields());
  } else {
    throw InvalidInput(fmt::format("update_mask names \"{}\", which cannot be updated", path));
  }
}

// Copies the details that `from` sets, or all of them.
void UpdateAll(const v1::Track& from, bool unset_too, v1::Track& track) {
  for (const TextDetail& text : kTextDetails) {
    if (unset_too || !(from.*text.get)().empty()) *(track.*text.edit)() = (from.*text.get)();
  }
  if (unset_too || from.type() != v1::TRACK_TYPE_UNSPECIFIED) UpdateOne("type", from, track);
  if (unset_too || !from.fields().empty()) UpdateOne("fields", from, track);
  if (!unset_too && from.has_rhythm()) UpdateOne("rhythm", from, track);
}

std::string TitleOfSource(const v1::Track& track) {
  return track.source() == "-" ? "" : std::filesystem::path(track.source()).stem();
}

v1::Track WhatOutlastsItsAudio(v1::Track track) {
  if (track.title() == TitleOfSource(track)) track.clear_title();
  track.clear_source();
  track.clear_rhythm();
  auto& fields = *track.mutable_fields();
  for (auto field = fields.begin(); field != fields.end();)
    field = FoldName(field->first) == kMarkField ? fields.erase(field) : std::next(field);
  return track;
}

// A rhythm of another version is kept, as in an import, and never compared.
void CheckRhythm(const v1::Rhythm& rhythm) {
  if (rhythm.version() == kRhythmVersion) DecodeRhythm(rhythm.spectrum());
  if (rhythm.ByteSizeLong() > kLargestRhythm)
    throw InvalidInput(fmt::format("a rhythm may have up to {} bytes", kLargestRhythm));
  if (rhythm.has_tempo_bpm() && !(rhythm.tempo_bpm() > 0 && rhythm.tempo_bpm() <= kFastestBpm))
    throw InvalidInput(fmt::format("a tempo must lie between 0 and {}", kFastestBpm));
}

}  // namespace

void CheckDetails(const v1::Track& track, const Limits& limits, bool is_stored) {
  const std::string id = is_stored ? PlainId(track.id()) : track.id();
  if (id.size() > kLongestId || Printable(id) != id) {
    throw InvalidInput(
        fmt::format("a track's id may have up to {} bytes, and no control characters", kLongestId));
  }
  if (!v1::TrackType_IsValid(track.type())) throw InvalidInput("the track's type is unknown");
  CheckRhythm(track.rhythm());
  if (static_cast<int64_t>(track.ByteSizeLong() - track.rhythm().ByteSizeLong()) >
      limits.detail_bytes) {
    throw Error(ErrorCode::kLimitExceeded,
                fmt::format("the track's details take more than {} bytes (see --max-detail-bytes)",
                            limits.detail_bytes));
  }
}

v1::Track NewTrack(const v1::Track& given, const AudioDetails& audio, PieceSpan pieces,
                   const TrackStore& catalog) {
  const std::string hash = AudioHashOf(audio, pieces, !given.id().empty());
  const std::string& id = given.id().empty() ? hash : given.id();
  const std::optional<StoredTrack> old = catalog.FindTyped(id, given.account());
  v1::Track track;
  track.set_id(old ? old->track.id() : StoredId(id, given.account()));
  track.set_account(given.account());
  track.set_type(v1::TRACK_TYPE_MUSIC);
  track.set_title(TitleOfSource(given));
  if (old) UpdateAll(WhatOutlastsItsAudio(old->track), /*unset_too=*/false, track);
  for (const TextDetail& text : kTextDetails) {
    const auto tag = audio.find(std::string(text.name));
    if (tag != audio.end()) *(track.*text.edit)() = CutUtf8(Normalized(tag->second), kLongestTag);
  }
  auto kept_fields = track.fields();
  UpdateAll(given, /*unset_too=*/false, track);
  for (const auto& field : given.fields()) CopyField(field.first, given.fields(), kept_fields);
  *track.mutable_fields() = std::move(kept_fields);
  track.set_isrc(NormalIsrc(track.isrc()));
  track.set_audio_sha256(hash);
  track.set_duration_seconds(Duration(pieces));
  track.set_searchable(HasContent(pieces));
  return track;
}

void ApplyUpdate(const v1::UpdateTrackRequest& request, v1::Track& track) {
  if (request.update_mask().paths().empty()) UpdateAll(request.track(), /*unset_too=*/false, track);
  for (const std::string& path : request.update_mask().paths()) {
    path == "*" ? UpdateAll(request.track(), /*unset_too=*/true, track)
                : UpdateOne(path, request.track(), track);
  }
  if (track.isrc() == request.track().isrc()) track.set_isrc(NormalIsrc(track.isrc()));
}

}  // namespace barkprint::inline api
