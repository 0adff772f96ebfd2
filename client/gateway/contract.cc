#include "client/gateway/contract.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <valijson/adapters/nlohmann_json_adapter.hpp>
#include <valijson/schema_parser.hpp>
#include <valijson/validator.hpp>

#include <cmath>

#include "client/gateway/form_upload.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/http/form_reader.h"

namespace barkprint::inline gateway {
namespace {

using Schema = std::shared_ptr<const valijson::Schema>;

constexpr int kNoRoute = 404;

Schema Compile(const nlohmann::json& json) {
  auto schema = std::make_shared<valijson::Schema>();
  valijson::SchemaParser().populateSchema(valijson::adapters::NlohmannJsonAdapter(json), *schema);
  return schema;
}

// Empty if it fits.
std::string Misfit(const Json& value, const Schema& schema) {
  const nlohmann::json plain = value;
  valijson::ValidationResults results;
  if (valijson::Validator().validate(*schema, valijson::adapters::NlohmannJsonAdapter(plain),
                                     &results))
    return "";
  const auto& first = *results.begin();
  const std::string place = absl::StrJoin(first.context.begin() + 1, first.context.end(), "");
  return (place.empty() ? "" : place + ": ") + first.description;
}

// As in "true or false".
std::string Wanted(const Json& schema) {
  if (schema.contains("enum"))
    return "one of " + absl::StrJoin(schema["enum"].get<std::vector<std::string>>(), ", ");
  if (schema["type"] == "boolean") return "true or false";
  const std::string kind = schema["type"] == "integer" ? "a whole number" : "a number";
  return kind + (schema.contains("maximum") ? " from 0 to " + schema["maximum"].dump()
                                            : ", and not negative");
}

Json Bare(Json schema) {
  schema.erase("description");
  return schema;
}

Json Typed(const std::string& text, const Json& type) {
  double number = 0;
  if (type == "boolean" && (text == "true" || text == "false")) return text == "true";
  if ((type != "number" && type != "integer") || !absl::SimpleAtod(text, &number) ||
      !std::isfinite(number))
    return text;
  return number == std::floor(number) && std::abs(number) < 1e15 ? Json(std::llround(number))
                                                                 : Json(number);
}

// A null clears a value, whatever its type.
Json WithoutNulls(const Json& value) {
  if (!value.is_object()) return value;
  Json kept = Json::object();
  for (const auto& [key, member] : value.items()) {
    if (!member.is_null()) kept[key] = WithoutNulls(member);
  }
  return kept;
}

void Normalize(Json& value) {
  if (value.is_string()) value = Normalized(value.get<std::string>());
  if (!value.is_object()) return;
  Json whole = Json::object();
  for (const auto& [key, member] : value.items()) Normalize(whole[Normalized(key)] = member);
  value = std::move(whole);
}

}  // namespace

struct Contract::Route {
  struct Parameter {  // NOLINT(bugprone-exception-escape): a JSON value's destructor.
    Json schema;      // Of one value.
    bool repeats = false;
    bool is_family = false;  // It is given as NAME.KEY=VALUE.
    Schema compiled;
  };

  std::string method;
  std::vector<std::string> pattern;
  std::string name;
  std::map<std::string, Parameter> parameters;
  Json body_keys;
  std::map<std::string, Schema> key_schemas;
  Schema body;
  bool takes_file = false;

  // The part in braces may hold slashes.
  std::optional<std::string> IdIn(const std::vector<std::string>& path) const {
    const auto hole = std::ranges::find_if(
        pattern, [](const std::string& part) { return part.starts_with('{'); });
    if (hole == pattern.end()) return path == pattern ? std::optional("") : std::nullopt;
    const auto after = pattern.end() - hole - 1;
    if (path.size() < pattern.size() || !std::equal(pattern.begin(), hole, path.begin()) ||
        !std::equal(hole + 1, pattern.end(), path.end() - after))
      return std::nullopt;
    const std::string id =
        absl::StrJoin(path.begin() + (hole - pattern.begin()), path.end() - after, "/");
    return id.empty() ? std::nullopt : std::optional(ToUtf8(id));
  }

  void Take(const std::string& key, const std::string& text, Json& given) const {
    const size_t dot = key.find('.');
    const auto found = parameters.find(key.substr(0, dot));
    if (found == parameters.end() || found->second.is_family != (dot != std::string::npos)) {
      const auto name_of = [](std::string* out, const auto& entry) { out->append(entry.first); };
      throw InvalidInput("there is no parameter \"" + key + "\" here; this route takes " +
                         (parameters.empty() ? "none" : absl::StrJoin(parameters, ", ", name_of)));
    }
    if (text.empty()) return;
    const Parameter& parameter = found->second;
    const Json value = Typed(text, parameter.schema["type"]);
    if (!Misfit(value, parameter.compiled).empty())
      throw InvalidInput(key + " must be " + Wanted(parameter.schema));
    if (parameter.repeats) return given[key].push_back(value);
    Json& place = parameter.is_family ? given[found->first][key.substr(dot + 1)] : given[key];
    if (!place.is_null() && place != value) throw InvalidInput(key + " is given twice");
    place = value;
  }

  Json BodyOf(const HttpRequest& request) const {
    Json object = ReadJsonObject(request);
    for (const auto& [key, value] : object.items()) {
      if (!body_keys.contains(key))
        throw InvalidInput("the body's key \"" + key + "\" is not one that can be set");
      if (!value.is_null() && !Misfit(WithoutNulls(value), key_schemas.at(key)).empty())
        throw InvalidInput("in the body's JSON, \"" + key + "\" must fit " +
                           Bare(body_keys[key]).dump());
    }
    if (const std::string misfit = Misfit(WithoutNulls(object), body); !misfit.empty())
      throw InvalidInput("the body's JSON does not fit: " + misfit);
    Normalize(object);
    return object;
  }
};

Contract::Contract(std::string_view openapi) {
  const Json file = Json::parse(openapi);
  const auto resolved = [&](const Json& part) {
    return part.contains("$ref")
               ? file.at(Json::json_pointer(part["$ref"].get<std::string>().substr(1)))
               : part;
  };
  for (const auto& [path, methods] : file["paths"].items()) {
    for (const auto& [method, operation] : methods.items()) {
      if (method == "parameters") continue;
      Route& route = routes_.emplace_back(Route{absl::AsciiStrToUpper(method),
                                                absl::StrSplit(path.substr(1), '/'),
                                                operation["operationId"]});
      for (const Json& listed : operation.value("parameters", Json::array())) {
        const Json parameter = resolved(listed);
        const Json& schema = parameter["schema"];
        const Json one = schema.value("items", schema.value("additionalProperties", schema));
        route.parameters[parameter["name"]] = {one, schema["type"] == "array",
                                               schema["type"] == "object", Compile(one)};
      }
      const Json content =
          resolved(operation.value("requestBody", Json::object())).value("content", Json::object());
      route.takes_file = content.contains("application/octet-stream");
      if (!content.contains("application/json")) continue;
      const Json schema = resolved(content["application/json"]["schema"]);
      route.body_keys = schema["properties"];
      for (const auto& [key, part] : route.body_keys.items())
        route.key_schemas[key] = Compile(part);
      route.body = Compile(schema);
    }
  }
  // So that "{id}/history" comes before "{id}".
  std::ranges::stable_sort(routes_, std::greater(),
                           [](const Route& route) { return route.pattern.size(); });
}

Contract::~Contract() = default;

Operation Contract::Read(const HttpRequest& request, const std::function<void()>& admit) const {
  for (const Route& route : routes_) {
    const std::optional<std::string> id =
        route.method == request.method ? route.IdIn(request.segments) : std::nullopt;
    if (!id) continue;
    Operation operation{route.name, *id, Json::object(), Json::object(), request.read_body};
    const auto take = [&](const std::string& key, const std::string& text) {
      route.Take(Normalized(key), Normalized(text), operation.given);
    };
    for (const auto& [key, text] : request.parameters) take(key, text);
    if (route.body) operation.body = route.BodyOf(request);
    if (!route.takes_file || !FormReader::IsForm(request.Header("content-type"))) return operation;
    admit();
    const FormUpload form = ReadFormUpload(request, take);
    operation.read_file = form.read;
    for (const char* key : {"source", "name"}) {
      if (route.parameters.contains(key) && !operation.given.contains(key))
        take(key, form.file_name);
    }
    return operation;
  }
  throw HttpError(kNoRoute, "there is no " + ToUtf8(request.method + " " + request.path));
}

Json ReadJsonObject(const HttpRequest& request) {
  constexpr size_t kMostBytes = 1 << 20;
  constexpr int kDeepest = 2;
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

}  // namespace barkprint::inline gateway
