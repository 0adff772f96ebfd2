#pragma once

#include <array>
#include <set>
#include <string>
#include <vector>

#include "barkprint/v1/resources.pb.h"
#include "core/base/details.h"
#include "client/output/printer.h"

// Tracks as users type and read them.

namespace barkprint::inline results {

inline constexpr std::array<const char*, 7> kTextDetails = {"title", "artist", "album", "composer",
                                                            "label", "isrc",   "source"};

// As in "music".
std::string TypeName(v1::TrackType type);

// Takes any case. An empty name is no type. Throws kInvalidInput for an unknown one.
v1::TrackType TypeOfName(const std::string& name);

// Whether `name` is one of a track's own details, rather than a further field.
bool IsTrackDetail(const std::string& name);

v1::Track TrackOf(const Details& details);

Json TrackJson(const v1::Track& track);

// With what is only true of the track as the catalog holds it now, and not of a play's copy.
Json CatalogTrackJson(const v1::Track& track);

// A hash is cut to 12 digits, which commands accept in its place.
std::string ShortId(const v1::Track& track);

// Appends a track's details to a CSV layout, and to a row of it.
std::vector<Column> WithTrackColumns(std::vector<Column> columns);
Row WithTrackCells(Row row, const v1::Track& track);

// The names of tracks' own fields.
using FieldNames = std::set<std::string>;
void NoteFields(const v1::Track& track, FieldNames& names);

// Appends those fields to a CSV layout, and to a row of it.
std::vector<Column> WithFieldColumns(std::vector<Column> columns, const FieldNames& names);
Row WithFieldCells(Row row, const v1::Track& track, const FieldNames& names);

}  // namespace barkprint::inline results
