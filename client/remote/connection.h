#pragma once

#include <google/protobuf/message.h>

#include <chrono>
#include <memory>
#include <string>

#include "client/cli/common_options.h"
#include "client/cli/interrupt.h"

// The client's side of gRPC. A failed call throws Error with the server's message; a server that
// cannot be reached gives kUnavailable, and a refused token kDenied.

namespace barkprint::inline remote {

class Servers;

// One call of any kind. One thread at a time. Destroying it unfinished cancels it.
class Rpc {
 public:
  enum class Received { kResponse, kNothingYet, kEnd };

  ~Rpc();

  // Waits until the request is on its way. Returns false if the call has ended: Receive says how.
  bool Write(const google::protobuf::Message& request, bool last = false);
  void FinishWriting();

  // Waits for the next response, for up to `patience`.
  Received Receive(google::protobuf::Message& response,
                   std::chrono::duration<double> patience = std::chrono::hours(24 * 365));

  // The one response of a call, once its status is known to be good.
  template <typename Response>
  Response Result() {
    Response response;
    while (Receive(response) != Received::kEnd) {
    }
    return response;
  }

 private:
  friend class Connection;
  struct State;

  explicit Rpc(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

// Any thread may call any method.
class Connection {
 public:
  explicit Connection(const ServerOptions& options);

  // Fails at once if nothing listens, and waits up to 10 s for a server that is not ready.
  void WaitUntilReady(const CancelCheck& cancelled = StopRequested) const;

  // Whether gRPC's health check passes, which needs no token. Throws if nothing answers.
  bool IsReady() const;

  // `method` is as in "Barkprint/GetTrack".
  std::unique_ptr<Rpc> Start(const std::string& method,
                             CancelCheck cancelled = StopRequested) const;

  template <typename Response>
  Response Call(const std::string& method, const google::protobuf::Message& request) const {
    const std::unique_ptr<Rpc> rpc = Start(method);
    rpc->Write(request, /*last=*/true);
    return rpc->Result<Response>();
  }

  // Calls a List method until it has no more pages.
  template <typename Response, typename Request, typename Visit>
  void ForEachPage(const std::string& method, Request request, const Visit& visit) const {
    do {
      const auto page = Call<Response>(method, request);
      visit(page);
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
  }

 private:
  std::unique_ptr<Rpc> StartPath(const std::string& path, CancelCheck cancelled) const;

  ServerOptions options_;
  std::shared_ptr<Servers> servers_;
};

}  // namespace barkprint::inline remote
