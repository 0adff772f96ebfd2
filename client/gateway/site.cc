#include "client/gateway/site.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/text.h"

namespace barkprint::inline gateway {

// Built from page/.
std::string_view ConsolePage();
std::string_view ConsoleScript();
std::string_view ConsoleStyle();
std::string_view ConsoleIcon();
std::string_view OpenApiFile();

namespace {

constexpr int kBadRequest = 400;
constexpr int kSignInFirst = 401;
constexpr int kRefused = 403;
constexpr int kNoPage = 404;
constexpr int kWrongMethod = 405;
constexpr int kSlowDown = 429;
constexpr int kFailed = 500;

constexpr const char* kUnknownToken = "the server does not know this token";
constexpr const char* kNoToken = "sign in first, or send a token in Authorization: Bearer";

constexpr std::array<std::string_view, 9> kPages = {"/",         "/timeline", "/plays",
                                                    "/bookings", "/catalog",  "/repeats",
                                                    "/identify", "/chart",    "/access"};

int StatusOf(ErrorCode code) {
  switch (code) {
    case ErrorCode::kInvalidInput:
      return kBadRequest;
    case ErrorCode::kDenied:
      return kRefused;
    case ErrorCode::kNotFound:
      return kNoPage;
    case ErrorCode::kFailedPrecondition:
      return 409;
    case ErrorCode::kLimitExceeded:
      return 413;
    case ErrorCode::kUnavailable:
    case ErrorCode::kCancelled:
      return 503;
    default:
      return kFailed;
  }
}

HttpReply ErrorReply(int status, const std::string& message) {
  HttpReply reply = JsonReply({{"error", message}});
  reply.status = status;
  if (status == kSignInFirst) reply.headers["WWW-Authenticate"] = "Bearer";
  return reply;
}

// A browser may know more names than this machine does.
std::string KnownZone(const HttpRequest& request) {
  try {
    const auto given = request.parameters.find("zone");
    return TimeZone(given == request.parameters.end() ? "UTC" : given->second).name();
  } catch (const Error&) {
    return "UTC";
  }
}

HttpReply FileReply(const std::string& path) {
  const auto file = [](const char* type, std::string_view bytes) {
    return HttpReply{.type = std::string(type) + "; charset=utf-8", .body = std::string(bytes)};
  };
  if (path == "/console.js") return file("text/javascript", ConsoleScript());
  if (path == "/console.css") return file("text/css", ConsoleStyle());
  if (path == "/icon.svg") return file("image/svg+xml", ConsoleIcon());
  HttpReply page = file("text/html", ConsolePage());  // It says so itself if the path is wrong.
  if (std::ranges::count(kPages, path) == 0) page.status = kNoPage;
  return page;
}

}  // namespace

std::map<std::string, std::string> SecurityHeaders() {
  return {{"Content-Security-Policy",
           "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
           "connect-src 'self'; media-src 'self'; base-uri 'none'; form-action 'none'; "
           "frame-ancestors 'none'"},
          {"Cross-Origin-Opener-Policy", "same-origin"},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"Referrer-Policy", "same-origin"},
          {"X-Content-Type-Options", "nosniff"},
          {"Cache-Control", "no-store"}};
}

Site::Site(Options options)
    : options_(std::move(options)),
      // Browsers send a cookie to every port of a host, so two consoles need two names.
      cookie_name_((options_.tls ? "__Host-barkprint-" : "barkprint-") +
                   std::to_string(options_.port)),
      own_connection_(options_.server),
      sessions_(options_.server),
      contract_(OpenApiFile()) {
  for (const auto more : {CatalogRoutes, SearchRoutes, PlayRoutes, ReportRoutes, BillingRoutes,
                          StationRoutes, ChangeRoutes, AudioRoutes, RepeatRoutes, AccountRoutes})
    routes_.merge(more());
}

HttpReply Site::Answer(const HttpRequest& request) {
  HttpReply reply = AnswerOrRefuse(request);
  reply.headers.merge(options_.guard.HeadersFor(request));
  return reply;
}

HttpReply Site::Health() const {
  if (!own_connection_.IsReady()) throw Unavailable("the server is not ready");
  return JsonReply({{"ready", true}});
}

HttpReply Site::AnswerOrRefuse(const HttpRequest& request) {
  try {
    options_.guard.Check(request);
    if (request.method == "OPTIONS" && options_.guard.IsFromAllowedPage(request))
      return {.type = "text/plain"};
    return Route(request);
  } catch (const HttpError& error) {
    return ErrorReply(error.status(), error.what());
  } catch (const NotAdmitted&) {
    return ErrorReply(kSignInFirst, kNoToken);
  } catch (const TooManyCalls& error) {
    return ErrorReply(kSlowDown, error.what());
  } catch (const Error& error) {
    return ErrorReply(StatusOf(error.code()), error.what());

  } catch (const std::exception& error) {
    return ErrorReply(kFailed, error.what());
  }
}

HttpReply Site::Route(const HttpRequest& request) {
  if (request.method == "POST" && request.path == "/api/sign-in") return SignIn(request);
  if (request.method == "POST" && request.path == "/api/sign-out") {
    sessions_.Close(SecretOf(request));
    return CookieReply("");
  }
  if (request.method == "GET" && request.path == "/v1/openapi.json")
    return {.type = "application/json", .body = std::string(OpenApiFile())};
  if (request.method == "GET" && request.path == "/v1/health") return Health();
  if (IsApiPath(request.path)) return CallApi(request);
  if (request.method != "GET") throw HttpError(kWrongMethod, "a page takes only GET");
  return FileReply(request.path);
}

// Such a server would take any token.
void Site::RefuseOpenServer() const {
  if (options_.requires_sign_in && IsAdmitted(own_connection_))
    throw HttpError(kRefused, kOpenServerMessage);
}

std::optional<Connection> Site::VisitorOf(const HttpRequest& request) {
  // Another scheme is meant for a proxy in front.
  constexpr std::string_view kScheme = "bearer ";
  const std::string header = request.Header("authorization");
  if (FoldCase(header.substr(0, kScheme.size())) != kScheme)
    return options_.guard.IsFromAllowedPage(request) ? std::nullopt
                                                     : sessions_.Find(SecretOf(request));
  const std::string token(Trim(std::string_view(header).substr(kScheme.size())));
  std::optional<Connection> connection = sessions_.Find(token);
  if (connection) return connection;
  RefuseOpenServer();
  connection = sessions_.OpenForBearer(token);
  if (!connection) throw HttpError(kSignInFirst, kUnknownToken);
  return connection;
}

HttpReply Site::SignIn(const HttpRequest& request) {
  const Details body = DetailsIn(ReadJsonObject(request));
  const bool by_link = body.contains("link");
  const std::string token = by_link
                                ? sessions_.TakeOffer(body.at("link"))
                                : std::string(Trim(body.contains("token") ? body.at("token") : ""));
  if (by_link && token.empty()) throw HttpError(kSignInFirst, "this link has been used already");
  RefuseOpenServer();
  const std::optional<std::string> secret = sessions_.Open(token);
  if (!secret) throw HttpError(kSignInFirst, kUnknownToken);
  sessions_.Close(SecretOf(request));
  return CookieReply(*secret);
}

HttpReply Site::CallApi(const HttpRequest& request) {
  const std::optional<Connection> session = VisitorOf(request);
  if (!session && options_.requires_sign_in) throw HttpError(kSignInFirst, kNoToken);
  const Connection& server = session ? *session : own_connection_;
  if (request.method == "GET" && request.path == "/api/visitor") {
    const v1::ServerInfo info = server.Call(v1::kGetServerInfo);
    return JsonReply({{"signed_in", session.has_value()},
                      {"may_edit", info.role() == "admin" && info.account().empty()},
                      {"may_ingest", info.role() == "admin"},
                      {"account", info.account()},
                      {"zone", KnownZone(request)}});
  }
  Operation operation = contract_.Read(request, [&] { CheckReadable(server); });
  const Connection acting =
      operation.given.contains("account") ? server.As(operation.given["account"]) : server;
  operation.given.erase("account");
  const ApiCall call{std::move(operation), request, acting, options_.airchecks};
  return routes_.at(call.name)(call);
}

std::string Site::SecretOf(const HttpRequest& request) const {
  const std::string cookies = "; " + request.Header("cookie");
  const std::string start = "; " + cookie_name_ + "=";
  const size_t found = cookies.find(start);
  if (found == std::string::npos) return "";
  const std::string rest = cookies.substr(found + start.size());
  return rest.substr(0, rest.find(';'));
}

HttpReply Site::CookieReply(const std::string& secret) const {
  HttpReply reply = JsonReply(Json::object());
  reply.headers["Set-Cookie"] =
      cookie_name_ + "=" + secret + "; Path=/; HttpOnly; SameSite=Strict" +
      (options_.tls ? "; Secure" : "") + (secret.empty() ? "; Max-Age=0" : "");
  return reply;
}

}  // namespace barkprint::inline gateway
