#include "client/input/genre_model.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/base/text_file.h"

namespace barkprint::inline input {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* kVersionKey = "barkprint_genre_model";
constexpr double kLargestWeight = 1e100;  // So that no score overflows.

GenreModel ModelOf(const Json& json) {
  if (!json.contains(kVersionKey)) throw InvalidInput("barkprint train did not write it");
  if (json.at(kVersionKey) != kGenreVersion) {
    throw InvalidInput(fmt::format("it has version {} instead of {}; train it again",
                                   json.at(kVersionKey).dump(), kGenreVersion));
  }
  GenreModel model{.features = FeatureKind::Named(json.at("features"))};
  for (const Json& entry : json.at("classes")) {
    const std::string& name = model.classes.emplace_back(entry.at("name"));
    const auto weights = entry.at("weights").get<std::vector<double>>();
    if (weights.size() != model.features.size + 1) {
      throw InvalidInput(fmt::format("the class {} has {} weights instead of {}", name,
                                     weights.size(), model.features.size + 1));
    }
    if (std::ranges::any_of(weights, [](double w) { return std::abs(w) > kLargestWeight; }))
      throw InvalidInput(fmt::format("a weight of the class {} is too large", name));
    model.discriminant.weights.push_back(weights);
  }
  if (model.classes.size() < 2) throw InvalidInput("it has fewer than two classes");
  return model;
}

}  // namespace

std::string GenreModelText(const GenreModel& model) {
  Json classes = Json::array();
  for (size_t i = 0; i < model.classes.size(); ++i)
    classes.push_back({{"name", model.classes[i]}, {"weights", model.discriminant.weights[i]}});
  const Json json = {
      {kVersionKey, kGenreVersion}, {"features", model.features.name}, {"classes", classes}};
  return json.dump(2) + "\n";
}

GenreModel ReadGenreModel(const std::string& path) {
  const std::string bytes = ReadFile(path);
  const auto refusal = [&](std::string_view cause) {
    return InvalidInput(fmt::format("{} is no usable genre model: {}", path, cause));
  };
  try {
    return ModelOf(Json::parse(DecodeTextFile(bytes).text));
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();  // After a code in brackets.
    throw refusal(message.substr(message.find(' ') + 1));
  } catch (const Error& error) {
    throw refusal(error.what());
  }
}

}  // namespace barkprint::inline input
