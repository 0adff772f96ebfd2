#pragma once

#include <chrono>
#include <future>
#include <memory>
#include <utility>

#include "barkprint/v1/stubs.h"
#include "client/remote/server_options.h"

namespace barkprint::inline remote {

// The client's side of gRPC. A failed call throws Error with the server's message; a server that
// cannot be reached gives kUnavailable, and a refused token kDenied.

class Servers;

// The server is starting or stopping.
class NotReady : public Error {
 public:
  explicit NotReady(const std::string& message) : Error(ErrorCode::kUnavailable, message) {}
};

// The server asks for a token, and does not know this one.
class NotAdmitted : public Error {
 public:
  explicit NotAdmitted(const std::string& message) : Error(ErrorCode::kDenied, message) {}
};

// The server had no room for the call, and did not look at it.
class TooManyCalls : public Error {
 public:
  explicit TooManyCalls(const std::string& message) : Error(ErrorCode::kLimitExceeded, message) {}
};

enum class Received { kResponse, kNothingYet, kEnd };

// One call of any kind. Use it as a Stream.
class RawStream {
 public:
  RawStream(Servers& servers, const ServerOptions& options, const char* path,
            CancelCheck cancelled);
  ~RawStream();

  bool Write(const google::protobuf::Message& request, bool last);
  void FinishWriting();
  Received Receive(google::protobuf::Message& response, std::chrono::duration<double> patience);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// One thread at a time. Destroying it unfinished cancels the call.
template <typename Request, typename Response>
class Stream {
 public:
  explicit Stream(std::unique_ptr<RawStream> raw) : raw_(std::move(raw)) {}

  // Waits until the request is on its way. Returns false if the call has ended: Receive says how.
  bool Write(const Request& request, bool last = false) { return raw_->Write(request, last); }
  void FinishWriting() { raw_->FinishWriting(); }

  // Waits for the next response, for up to `patience`.
  Received Receive(Response& response,
                   std::chrono::duration<double> patience = std::chrono::hours(24 * 365)) {
    return raw_->Receive(response, patience);
  }

  // Visits the responses, and returns the last once the call's status is known to be good.
  template <typename Visit>
  Response ForEach(const Visit& visit) {
    Response response;
    while (Receive(response) != Received::kEnd) visit(response);
    return response;
  }

  // Visits those that have come, without waiting. Returns whether more may come.
  template <typename Visit>
  bool ForEachSoFar(const Visit& visit) {
    Response response;
    Received got{};
    while ((got = Receive(response, std::chrono::seconds(0))) == Received::kResponse)
      visit(response);
    return got != Received::kEnd;
  }

  Response Result() {
    return ForEach([](const Response& /*response*/) {});
  }

 private:
  std::unique_ptr<RawStream> raw_;
};

// Any thread may call any method. Copies share their channels.
class Connection {
 public:
  explicit Connection(const ServerOptions& options);

  // The same, acting for another account, or for none.
  Connection As(const std::string& account) const {
    Connection other = *this;
    other.options_.account = account;
    return other;
  }

  const CancelCheck& cancelled() const { return options_.cancelled; }

  // Fails at once if nothing listens, and waits up to 10 s for a server that is not ready.
  void WaitUntilReady() const;

  // Whether gRPC's health check passes, which needs no token. Throws if nothing answers.
  bool IsReady() const;

  template <typename Request, typename Response>
  Stream<Request, Response> Open(Stub<Request, Response> stub,
                                 const CancelCheck& cancelled = {}) const {
    return Stream<Request, Response>(std::make_unique<RawStream>(
        *servers_, options_, stub.path, cancelled ? cancelled : options_.cancelled));
  }

  // A call whose one request is sent.
  template <typename Request, typename Response>
  Stream<Request, Response> Ask(Stub<Request, Response> stub,
                                const std::type_identity_t<Request>& request,
                                const CancelCheck& cancelled = {}) const {
    Stream<Request, Response> stream = Open(stub, cancelled);
    stream.Write(request, /*last=*/true);
    return stream;
  }

  template <typename Request, typename Response>
  Response Call(Stub<Request, Response> stub,
                const std::type_identity_t<Request>& request = {}) const {
    return Ask(stub, request).Result();
  }

  // For a method whose request is one id.
  template <typename Request, typename Response>
  Response CallWithId(Stub<Request, Response> stub, const std::string& id) const {
    Request request;
    request.set_id(id);
    return Call(stub, request);
  }

  // Calls a List method until it has no more pages. Each is fetched while the last is visited.
  template <typename Request, typename Response, typename Visit>
  void ForEachPage(Stub<Request, Response> stub, Request request, const Visit& visit) const {
    constexpr int kLargestPage = 1000;
    request.set_page_size(kLargestPage);
    Response page = Call(stub, request);
    while (!page.next_page_token().empty()) {
      request.set_page_token(page.next_page_token());
      auto next = std::async(std::launch::async, [&] { return Call(stub, request); });
      visit(std::as_const(page));
      page = next.get();
    }
    visit(std::as_const(page));
  }

 private:
  ServerOptions options_;
  std::shared_ptr<Servers> servers_;
};

}  // namespace barkprint::inline remote
