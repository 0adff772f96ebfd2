#pragma once

#include <google/protobuf/message.h>

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "core/base/cancel.h"
#include "server/rpc/access.h"

// What an RPC's code sees of a call. Only grpc_server.cc knows gRPC.

namespace barkprint::inline rpc {

class Call {
 public:
  virtual ~Call() = default;

  // Queues a response. The handler is called again only once all that it queued is written.
  virtual void Send(const google::protobuf::Message& response) = 0;

  virtual Role role() const = 0;  // The caller's.

  // True once the caller has gone or its deadline has passed.
  virtual CancelCheck cancelled() = 0;

  // A function that any thread may call, at any time, to have Continue called again.
  virtual std::function<void()> waker() = 0;
};

// The life of one call. Its methods run on worker threads, one at a time, and hold no thread in
// between. An Error that they throw ends the call with the fitting status.
class Handler {
 public:
  enum class Next {
    kFinish,
    kContinue,  // Call Continue again once the responses are written.
    kWait,      // The same, but not before the waker is called.
  };

  virtual ~Handler() = default;

  // `request` has the method's request type.
  virtual void OnRequest(const google::protobuf::Message& request) = 0;

  // Called after the last request.
  virtual Next Continue() = 0;

  // Called instead, if the call is cancelled or fails. Must not throw.
  virtual void OnAbandoned() {}
};

enum class Lane {
  kQuery,       // Short work that someone waits for.
  kBackground,  // Ingest and other long work, which must not hold queries up.
};

struct Method {
  Role role = Role::kAdmin;  // The least that may call it.
  Lane lane = Lane::kQuery;
  bool endless = false;  // Ended at once when the server stops, rather than waited for.
  std::function<std::unique_ptr<Handler>(Call&)> start;
};

// By full name, as in "barkprint.v1.Barkprint.GetTrack". A method that is not here is closed.
using Methods = std::map<std::string, Method>;

// The handler of a method with one request and one response.
template <typename Request, typename Function>
auto Unary(Function function) {
  class UnaryHandler final : public Handler {
   public:
    UnaryHandler(Call& call, Function answer) : call_(call), answer_(std::move(answer)) {}
    void OnRequest(const google::protobuf::Message& request) override {
      call_.Send(answer_(static_cast<const Request&>(request)));
    }
    Next Continue() override { return Next::kFinish; }

   private:
    Call& call_;
    Function answer_;
  };
  return [function](Call& call) { return std::make_unique<UnaryHandler>(call, function); };
}

// 100 for 0. It was cut to the limit as it came in. Throws kInvalidInput for a negative size.
int PageSize(int requested);

// Bounds a page's length, its size, and the work that a filter can cause.
class PageBudget {
 public:
  explicit PageBudget(int requested) : items_left_(PageSize(requested)) {}

  // Call before each item that is read. Once it is false, that item starts the next page.
  bool MayRead() { return items_left_ > 0 && bytes_left_ > 0 && reads_left_-- > 0; }

  void Take(const google::protobuf::Message& item) {
    --items_left_;
    bytes_left_ -= static_cast<int64_t>(item.ByteSizeLong());
  }

 private:
  int items_left_;
  int reads_left_ = 20000;
  int64_t bytes_left_ = 2 << 20;
};

// A page token is the hex of a position. Throws kInvalidInput for any other.
std::string PositionOfToken(const std::string& token);

}  // namespace barkprint::inline rpc
