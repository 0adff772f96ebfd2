#include "client/watch/webhook.h"

#include <absl/strings/escaping.h>
#include <fmt/format.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

#include <array>
#include <sstream>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "core/base/time.h"

namespace barkprint::inline watch {
namespace {

constexpr std::string_view kSecretPrefix = "whsec_";
constexpr size_t kFewestKeyBytes = 24;
constexpr double kPatienceSeconds = 20;
constexpr int kGone = 410;

const unsigned char* BytesOf(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

std::string KeyOf(std::string_view secret) {
  if (secret.starts_with(kSecretPrefix)) secret.remove_prefix(kSecretPrefix.size());
  std::string key;
  if (!absl::Base64Unescape(std::string(secret), &key) || key.size() < kFewestKeyBytes) {
    throw InvalidInput(
        "a secret is whsec_ and at least 24 bytes in base64, as from: echo whsec_$(openssl rand "
        "-base64 32)");
  }
  return key;
}

std::string SignatureOf(const std::string& key, const std::string& content) {
  std::array<unsigned char, EVP_MAX_MD_SIZE> mac{};
  unsigned size = 0;
  HMAC(EVP_sha256(), key.data(), static_cast<int>(key.size()), BytesOf(content), content.size(),
       mac.data(), &size);
  return "v1," + absl::Base64Escape(std::string(mac.begin(), mac.begin() + size));
}

}  // namespace

Webhook::Webhook(std::string url, const std::string& secret_path, const std::string& ca_path,
                 CancelCheck cancelled)
    : url_(std::move(url)),
      net_{.stall_seconds = kPatienceSeconds,
           .ca_path = ca_path,
           .cancelled = std::move(cancelled)} {
  std::istringstream lines(DecodeTextFile(ReadFile(secret_path)).text);
  for (std::string line; std::getline(lines, line);) {
    if (!Trim(line).empty()) keys_.push_back(KeyOf(Trim(line)));
  }
  if (keys_.empty()) throw InvalidInput(secret_path + " holds no secret");
}

Webhook::Result Webhook::Deliver(const Event& event) {
  const std::string body = fmt::format(R"({{"type":"{}","timestamp":"{}","data":{}}})", event.type,
                                       event.time, event.data);
  const std::string now = std::to_string(Now() / kMicrosPerSecond);
  std::vector<std::string> signatures;
  signatures.reserve(keys_.size());
  for (const std::string& key : keys_)
    signatures.push_back(SignatureOf(key, fmt::format("{}.{}.{}", event.id, now, body)));
  HttpTransfer::Head head;
  try {
    head = transfer_.Start(url_,
                           {"Content-Type: application/json", "Expect:", "webhook-id: " + event.id,
                            "webhook-timestamp: " + now,
                            fmt::format("webhook-signature: {}", fmt::join(signatures, " "))},
                           &body);
    transfer_.Stop();
  } catch (const Error& error) {
    return {error.what()};
  }
  if (head.status == kGone)
    throw Error(ErrorCode::kFailedPrecondition,
                "the receiver wants no more events: " + head.status_line);
  if (head.status / 100 == 2) return {};
  return {"the receiver answered " + head.status_line,
          std::strtod(head.headers["retry-after"].c_str(), nullptr)};
}

}  // namespace barkprint::inline watch
