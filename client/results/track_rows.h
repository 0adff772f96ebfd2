#pragma once

#include <set>
#include <string>

#include "barkprint/v1/barkprint.pb.h"
#include "client/output/row.h"
#include "proto/track_text.h"

namespace barkprint::inline results {

Row TrackRow(const v1::Track& track);

// With what is only true of the track as the catalog holds it now, and not of a play's copy.
Row CatalogTrackRow(const v1::Track& track);

// For JSON.
Value TracksValue(const google::protobuf::RepeatedPtrField<v1::Track>& tracks);

// `number` counts the groups from 1.
Row DuplicatesRow(const v1::Duplicates& duplicates, int64_t number);

// The names of tracks' own fields, each of which gets a column in sheets.
using FieldNames = std::set<std::string>;
void NoteFields(const v1::Track& track, FieldNames& names);
Row FieldsRow(const v1::Track& track, const FieldNames& names);

}  // namespace barkprint::inline results
