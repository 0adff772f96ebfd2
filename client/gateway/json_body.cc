#include "client/gateway/json_body.h"

#include <nlohmann/json.hpp>

#include "core/base/error.h"

namespace barkprint::inline gateway {
namespace {

constexpr size_t kMostBytes = 1 << 20;
constexpr int kDeepest = 2;

Json ReadObject(const HttpRequest& request) {
  std::string body;
  request.read_body([&](std::string_view bytes) {
    if (body.append(bytes).size() > kMostBytes)
      throw Error(ErrorCode::kLimitExceeded, "the body holds more than 1 MiB");
  });
  const auto shallow = [](int depth, Json::parse_event_t /*event*/, const Json& /*value*/) {
    if (depth > kDeepest) throw InvalidInput("the body's JSON is nested too deeply");
    return true;
  };
  Json object = Json::parse(body, shallow, /*allow_exceptions=*/false);
  if (!object.is_object()) throw InvalidInput("the body is not a JSON object");
  return object;
}

void Expect(bool right, const Json& value, const std::string& key, const char* type) {
  if (!right && !value.is_null())
    throw InvalidInput("in the body's JSON, \"" + key + "\" must be " + type);
}

std::string TextOf(const Json& value, const std::string& key) {
  Expect(value.is_string(), value, key, "a string");
  return value.is_null() ? "" : value.get<std::string>();
}

Details TextsOf(const Json& object) {
  Details texts;
  for (const auto& [key, value] : object.items()) texts[key] = TextOf(value, key);
  return texts;
}

}  // namespace

JsonBody::JsonBody(const HttpRequest& request, const std::set<std::string>& known)
    : json_(std::make_shared<Json>(ReadObject(request))) {
  for (const auto& [key, value] : json_->items()) {
    if (!known.empty() && !known.contains(key))
      throw InvalidInput("the body's key \"" + key + "\" is not one that can be set");
  }
}

bool JsonBody::Has(const std::string& key) const { return json_->contains(key); }

const Json& JsonBody::At(const std::string& key) const {
  static const Json kNull;
  return Has(key) ? json_->at(key) : kNull;
}

std::string JsonBody::Text(const std::string& key) const { return TextOf(At(key), key); }

std::vector<std::string> JsonBody::Texts(const std::string& key) const {
  Expect(At(key).is_array(), At(key), key, "an array of strings");
  std::vector<std::string> texts;
  for (const Json& one : At(key)) texts.push_back(TextOf(one, key));
  return texts;
}

bool JsonBody::Flag(const std::string& key) const {
  Expect(At(key).is_boolean(), At(key), key, "true or false");
  return At(key) == true;
}

int JsonBody::Count(const std::string& key) const {
  const Json& value = At(key);
  Expect(value.is_number_unsigned() && value.get<uint64_t>() <= INT32_MAX, value, key,
         "a whole number");
  return value.is_null() ? 0 : value.get<int>();
}

Details JsonBody::Object(const std::string& key) const {
  Expect(At(key).is_object(), At(key), key, "an object of strings");
  return TextsOf(At(key));
}

Details JsonBody::AllTexts() const { return TextsOf(*json_); }

}  // namespace barkprint::inline gateway
