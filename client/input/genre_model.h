#pragma once

#include <string>
#include <vector>

#include "core/describe/discriminant.h"
#include "core/describe/genre_features.h"

namespace barkprint {

// docs/describe.md gives the form of its file.
struct GenreModel {
  GenreFeatureSet features;
  std::vector<std::string> classes;  // UTF-8, in the discriminant's order.
  Discriminant discriminant;
};

// "cmm" or "cmrare". Throws kInvalidInput for another name.
GenreFeatureSet FeatureSetOfName(const std::string& name);

std::string GenreModelText(const GenreModel& model);

// Throws Error with the path and the cause.
GenreModel ReadGenreModel(const std::string& path);

}  // namespace barkprint
