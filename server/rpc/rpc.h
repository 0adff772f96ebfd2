#pragma once

#include <google/protobuf/message.h>

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "barkprint/v1/stubs.h"
#include "core/base/cancel.h"
#include "server/rpc/access.h"

// What an RPC's code sees of a call. Only grpc_server.cc knows gRPC.

namespace barkprint::inline rpc {

class Call {
 public:
  virtual ~Call() = default;

  // Queues a response. The handler is called again only once all that it queued is written.
  virtual void Send(google::protobuf::Message&& response) = 0;

  virtual const Caller& caller() const = 0;
  const std::string& account() const { return caller().account(); }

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

  virtual void Take(const google::protobuf::Message& request) = 0;

  // Whether it takes further requests.
  virtual bool WantsMore() const { return true; }
  // Called after the last request.
  virtual Next Continue() = 0;

  // Called instead, if the call is cancelled or fails. Must not throw.
  virtual void OnAbandoned() {}
};

template <typename Request>
class HandlerOf : public Handler {
 public:
  virtual void OnRequest(const Request& request) = 0;

 private:
  void Take(const google::protobuf::Message& request) final {
    OnRequest(static_cast<const Request&>(request));
  }
};

enum class Lane {
  kQuery,       // Short work that someone waits for.
  kBackground,  // Ingest and other long work, which must not hold queries up.
};

struct Method {
  Role role = Role::kAdmin;  // The least that may call it.
  Lane lane = Lane::kQuery;
  // Its handler keeps to the caller's account. Otherwise no account may call it.
  bool for_accounts = false;
  bool endless = false;  // Ended at once when the server stops, rather than waited for.
  std::function<std::unique_ptr<Handler>(Call&)> start;
};

// A method that is not here is closed.
class Methods {
 public:
  // The handler is made of `arguments` and the call.
  template <typename MethodHandler, typename Request, typename Response, typename... Arguments>
  void Add(Stub<Request, Response> stub, Method method, Arguments... arguments) {
    static_assert(std::is_base_of_v<HandlerOf<Request>, MethodHandler>);
    method.start = [=](Call& call) { return std::make_unique<MethodHandler>(arguments..., call); };
    by_path_[stub.path] = std::move(method);
  }

  // For one request and one response. `answer` takes the request, and the call if it needs it.
  template <typename Request, typename Response, typename Answer>
  void AddUnary(Stub<Request, Response> stub, Method method, Answer answer) {
    class Unary final : public HandlerOf<Request> {
     public:
      Unary(Answer function, Call& call) : answer_(std::move(function)), call_(call) {}

      void OnRequest(const Request& request) override {
        if constexpr (std::is_invocable_v<Answer, const Request&>) {
          call_.Send(Response(answer_(request)));
        } else {
          call_.Send(Response(answer_(request, call_)));
        }
      }
      Handler::Next Continue() override { return Handler::Next::kFinish; }

     private:
      Answer answer_;
      Call& call_;
    };
    Add<Unary>(stub, std::move(method), std::move(answer));
  }

  // Null if it is closed.
  const Method* Find(const std::string& path) const {
    return by_path_.contains(path) ? &by_path_.at(path) : nullptr;
  }

  // Turns each response from what is stored into what callers see.
  std::function<void(const Caller&, google::protobuf::Message&)> present;

 private:
  std::map<std::string, Method> by_path_;
};

// 100 for 0. It was cut to the limit as it came in. Throws kInvalidInput for a negative size.
int PageSize(int requested);

// Bounds a page's length and its size.
class PageBudget {
 public:
  explicit PageBudget(int requested) : items_left_(PageSize(requested)) {}

  // Once it is false, the next item starts the next page.
  bool HasRoom() const { return items_left_ > 0 && bytes_left_ > 0; }

  // The same, but it also bounds the items that a filter may pass over. Call before each is read.
  bool MayRead() { return HasRoom() && reads_left_-- > 0; }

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
