#pragma once

#include <string>
#include <vector>

#include "client/net/http_transfer.h"
#include "client/watch/event_queue.h"

namespace barkprint::inline watch {

// Posts events by the Standard Webhooks specification. One thread at a time.
class Webhook {
 public:
  struct Result {
    std::string problem;  // Empty if the receiver took it.
    double retry_after_seconds = 0;
  };

  // The file has a secret on each line, as "whsec_" and base64. Each gives a signature, so that one
  // can be replaced without a break. Throws kInvalidInput with a cause that holds no secret.
  Webhook(std::string url, const std::string& secret_path, const std::string& ca_path,
          CancelCheck cancelled);

  // Throws kFailedPrecondition if the receiver says that it is gone for good.
  Result Deliver(const Event& event);

 private:
  std::string url_;
  std::vector<std::string> keys_;
  NetOptions net_;
  HttpTransfer transfer_{net_};
};

}  // namespace barkprint::inline watch
