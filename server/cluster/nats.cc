#include "server/cluster/nats.h"

#include <fmt/core.h>
#include <nats/nats.h>

#include <sstream>
#include <vector>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/text_file.h"

namespace barkprint::inline cluster {
namespace {

constexpr int64_t kPatienceMilliseconds = 2000;
constexpr int64_t kNanosPerMinute = 60'000'000'000;
constexpr int64_t kNanosPerDay = 1440 * kNanosPerMinute;
constexpr int kMostPendingBytes = 32 << 20;

template <typename Type>
using Owned = std::unique_ptr<Type, void (*)(Type*)>;

void Check(natsStatus status, std::string_view doing) {
  if (status == NATS_OK) return;
  natsStatus last = NATS_OK;
  const char* detail = nats_GetLastError(&last);
  std::string cause = last == status && detail != nullptr ? detail : natsStatus_GetText(status);
  // The library starts with its own source line, as in "(conn.c:2019): ".
  if (const size_t end = cause.find("): "); cause.starts_with('(') && end != std::string::npos)
    cause.erase(0, end + 3);
  if (Trim(cause).empty()) cause = natsStatus_GetText(status);
  ErrorCode code = ErrorCode::kUnavailable;
  if (status == NATS_CONNECTION_AUTH_FAILED || status == NATS_SSL_ERROR ||
      status == NATS_SECURE_CONNECTION_WANTED || status == NATS_SECURE_CONNECTION_REQUIRED ||
      FoldCase(cause).find("authorization violation") != std::string::npos)
    code = ErrorCode::kDenied;
  if (status == NATS_INVALID_ARG) {
    code = ErrorCode::kFailedPrecondition;
    if (cause.find('@') != std::string::npos) cause = "a URL is malformed";  // With its password.
  }
  throw Error(code, fmt::format("cannot {} NATS: {}", doing, cause));
}

std::string FirstLineOf(const std::string& path) {
  const std::string text = DecodeTextFile(ReadFile(path)).text;
  return std::string(Trim(std::string_view(text).substr(0, text.find('\n'))));
}

void SetServers(const NatsOptions& options, natsOptions* settings) {
  std::vector<std::string> urls;
  std::string user;
  std::istringstream list(options.urls);
  for (std::string url; std::getline(list, url, ',');) {
    url = Trim(url);
    // A user in the URL would hide the password that is set below.
    if (const size_t at = url.rfind('@');
        at != std::string::npos && !options.password_path.empty()) {
      const size_t scheme = url.find("://");
      const size_t first = scheme == std::string::npos ? 0 : scheme + 3;
      user = url.substr(first, at - first);
      url.erase(first, at + 1 - first);
    }
    if (url.starts_with("tls://")) Check(natsOptions_SetSecure(settings, true), "set up");
    if (!url.empty()) urls.push_back(url);
  }
  std::vector<const char*> pointers;
  pointers.reserve(urls.size());
  for (const std::string& url : urls) pointers.push_back(url.c_str());
  Check(natsOptions_SetServers(settings, pointers.data(), static_cast<int>(pointers.size())),
        "set up");
  if (options.password_path.empty()) return;
  const std::string secret = FirstLineOf(options.password_path);
  Check(user.empty() ? natsOptions_SetToken(settings, secret.c_str())
                     : natsOptions_SetUserInfo(settings, user.c_str(), secret.c_str()),
        "set up");
}

void SetCredentials(const NatsOptions& options, natsOptions* settings) {
  if (!options.credentials_path.empty()) {
    ReadFile(options.credentials_path);  // For a clear error.
    Check(natsOptions_SetUserCredentialsFromFiles(settings, options.credentials_path.c_str(),
                                                  nullptr),
          "read the credentials for");
  }
  if (!options.ca_path.empty() || !options.key_path.empty())
    Check(natsOptions_SetSecure(settings, true), "set up");
  if (!options.ca_path.empty()) {
    Check(natsOptions_LoadCATrustedCertificates(settings, options.ca_path.c_str()),
          "read the authority for");
  }
  if (!options.key_path.empty()) {
    Check(natsOptions_LoadCertificatesChain(settings, options.certificate_path.c_str(),
                                            options.key_path.c_str()),
          "read the certificate for");
  }
}

std::string HeaderOf(natsMsg* message, const char* name) {
  const char* value = nullptr;
  return natsMsgHeader_Get(message, name, &value) == NATS_OK ? value : "";
}

// Takes ownership.
NatsMessage MessageOf(natsMsg* raw) {
  const Owned<natsMsg> owned(raw, natsMsg_Destroy);
  NatsMessage message{natsMsg_GetSequence(raw), HeaderOf(raw, "Nats-Msg-Id")};
  if (message.sequence == 0)
    message.sequence = std::strtoull(HeaderOf(raw, "Nats-Sequence").c_str(), nullptr, 10);
  if (natsMsg_GetDataLength(raw) > 0)
    message.data.assign(natsMsg_GetData(raw), natsMsg_GetDataLength(raw));
  message.stored_at = natsMsg_GetTime(raw) / 1000;
  if (const char* reply_to = natsMsg_GetReply(raw)) message.reply_to = reply_to;
  return message;
}

std::optional<NatsMessage> StoredMessage(natsStatus status, natsMsg* raw) {
  if (status == NATS_NOT_FOUND) return std::nullopt;
  Check(status, "read from");
  return MessageOf(raw);
}

using StreamCall = natsStatus (*)(jsStreamInfo**, jsCtx*, jsStreamConfig*, jsOptions*, jsErrCode*);

natsStatus Configure(StreamCall call, jsCtx* context, const StreamSpec& spec, jsErrCode& code) {
  jsStreamConfig config;
  jsStreamConfig_Init(&config);
  const char* subject = spec.subject.c_str();
  jsRePublish echo{subject, spec.echo_subject.c_str(), false};
  config.Name = spec.name.c_str();
  config.Description = spec.description.c_str();
  config.Subjects = &subject;
  config.SubjectsLen = 1;
  config.Storage = js_FileStorage;
  config.Replicas = spec.replicas;
  config.MaxAge = spec.keep_days * kNanosPerDay;
  config.Discard = js_DiscardNew;  // A full store refuses writes, rather than drop old ones.
  config.Duplicates = 10 * kNanosPerMinute;
  config.DenyDelete = true;
  if (!spec.echo_subject.empty()) config.RePublish = &echo;
  return call(nullptr, context, &config, nullptr, &code);
}

class SyncSubscription final : public Nats::Subscription {
 public:
  explicit SyncSubscription(natsSubscription* raw) : raw_(raw, natsSubscription_Destroy) {
    Check(natsSubscription_SetPendingLimits(raw, -1, kMostPendingBytes), "subscribe to");
  }

  std::optional<NatsMessage> Next(std::chrono::milliseconds patience) override {
    natsMsg* raw = nullptr;
    const natsStatus status = natsSubscription_NextMsg(&raw, raw_.get(), patience.count());
    if (status == NATS_TIMEOUT || status == NATS_SLOW_CONSUMER) return std::nullopt;
    if (status == NATS_NO_RESPONDERS) return NatsMessage{.is_unanswered = true};
    Check(status, "listen to");
    return MessageOf(raw);
  }

 private:
  Owned<natsSubscription> raw_;
};

}  // namespace

struct Nats::Handles {
  Owned<natsConnection> connection{nullptr, natsConnection_Destroy};
  Owned<jsCtx> streams{nullptr, jsCtx_Destroy};
};

Nats::Nats(const NatsOptions& options) : handles_(std::make_unique<Handles>()) {
  natsOptions* settings = nullptr;
  Check(natsOptions_Create(&settings), "set up");
  const Owned<natsOptions> owned(settings, natsOptions_Destroy);
  SetServers(options, settings);
  SetCredentials(options, settings);
  natsOptions_SetName(settings, "barkprintd");
  natsOptions_SetAllowReconnect(settings, false);
  natsOptions_SetTimeout(settings, kPatienceMilliseconds);
  natsOptions_SetWriteDeadline(settings, kPatienceMilliseconds);
  natsOptions_SetSendAsap(settings, true);
  // The default handler prints. What it would report also makes a call fail.
  natsOptions_SetErrorHandler(
      settings, [](natsConnection*, natsSubscription*, natsStatus, void*) {}, nullptr);
  natsConnection* connection = nullptr;
  Check(natsConnection_Connect(&connection, settings), "connect to");
  handles_->connection.reset(connection);
  jsOptions stream_settings;
  jsOptions_Init(&stream_settings);
  stream_settings.Wait = kPatienceMilliseconds;
  jsCtx* streams = nullptr;
  Check(natsConnection_JetStream(&streams, connection, &stream_settings), "use JetStream of");
  handles_->streams.reset(streams);
}

Nats::~Nats() = default;

std::unique_ptr<Nats::Subscription> Nats::Subscribe(const std::string& subject, bool queued) {
  natsSubscription* raw = nullptr;
  natsConnection* connection = handles_->connection.get();
  Check(queued ? natsConnection_QueueSubscribeSync(&raw, connection, subject.c_str(), "holders")
               : natsConnection_SubscribeSync(&raw, connection, subject.c_str()),
        "subscribe to");
  return std::make_unique<SyncSubscription>(raw);
}

void Nats::Broadcast(const std::string& subject, std::string_view data) {
  Check(natsConnection_Publish(handles_->connection.get(), subject.c_str(), data.data(),
                               static_cast<int>(data.size())),
        "write to");
}

void Nats::Request(const std::string& subject, const std::string& reply_to, std::string_view data) {
  Check(natsConnection_PublishRequest(handles_->connection.get(), subject.c_str(), reply_to.c_str(),
                                      data.data(), static_cast<int>(data.size())),
        "write to");
}

std::optional<StreamState> Nats::FindStream(const std::string& name) {
  jsStreamInfo* raw = nullptr;
  jsErrCode code{};
  const natsStatus status =
      js_GetStreamInfo(&raw, handles_->streams.get(), name.c_str(), nullptr, &code);
  if (code == JSStreamNotFoundErr) return std::nullopt;
  if (status == NATS_NO_RESPONDERS)
    throw Error(ErrorCode::kUnavailable, "cannot use NATS: its JetStream is off, or not yet up");
  Check(status, "read from");
  const Owned<jsStreamInfo> info(raw, jsStreamInfo_Destroy);
  // Without a leader, any replica answers, however far behind it is.
  if (info->Config->Replicas > 1 && (info->Cluster == nullptr || info->Cluster->Leader == nullptr ||
                                     *info->Cluster->Leader == '\0'))
    throw Error(ErrorCode::kUnavailable, "cannot use NATS: its stream has no leader");
  return StreamState{
      .description = info->Config->Description != nullptr ? info->Config->Description : "",
      .replicas = static_cast<int>(info->Config->Replicas),
      .keep_days = static_cast<int>(info->Config->MaxAge / kNanosPerDay),
      .first = info->State.Msgs > 0 ? info->State.FirstSeq : info->State.LastSeq + 1,
      .last = info->State.LastSeq,
      .damaged = info->State.Lost != nullptr};
}

Nats::Made Nats::MakeStream(const StreamSpec& spec) {
  jsErrCode code{};
  const natsStatus status = Configure(js_AddStream, handles_->streams.get(), spec, code);
  if (code == JSStreamReplicasNotSupportedErr) return Made::kNotClustered;
  if (code == JSClusterNoPeersErr || code == JSInsufficientResourcesErr)
    return Made::kTooFewServers;
  if (code != JSStreamNameExistErr) Check(status, "make a stream in");
  return Made::kYes;
}

void Nats::ChangeStream(const StreamSpec& spec) {
  jsErrCode code{};
  Check(Configure(js_UpdateStream, handles_->streams.get(), spec, code), "change a stream in");
}

uint64_t Nats::Append(const std::string& subject, const std::string& id, std::string_view data) {
  jsPubOptions options;
  jsPubOptions_Init(&options);
  options.MsgId = id.c_str();
  jsPubAck* raw = nullptr;
  Check(js_Publish(&raw, handles_->streams.get(), subject.c_str(), data.data(),
                   static_cast<int>(data.size()), &options, nullptr),
        "write to");
  return Owned<jsPubAck>(raw, jsPubAck_Destroy)->Sequence;
}

std::optional<NatsMessage> Nats::Read(const std::string& stream, uint64_t sequence) {
  natsMsg* raw = nullptr;
  const natsStatus status =
      js_GetMsg(&raw, handles_->streams.get(), stream.c_str(), sequence, nullptr, nullptr);
  return StoredMessage(status, raw);
}

std::optional<NatsMessage> Nats::ReadLast(const std::string& stream, const std::string& subject) {
  natsMsg* raw = nullptr;
  const natsStatus status = js_GetLastMsg(&raw, handles_->streams.get(), stream.c_str(),
                                          subject.c_str(), nullptr, nullptr);
  return StoredMessage(status, raw);
}

}  // namespace barkprint::inline cluster
