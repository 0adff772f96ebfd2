#pragma once

#include <grpc/grpc_security.h>
#include <grpcpp/security/server_credentials.h>

#include <string>

#include "core/base/mutex.h"

namespace barkprint::inline rpc {

// A certificate and key that can be replaced while the server runs. Open connections keep theirs.
class TlsCredentials final : public grpc::ServerCredentials {
 public:
  // Throws as Reload does.
  TlsCredentials(std::string certificate_path, std::string key_path);

  // Reads the files. Throws Error with the cause, and then keeps what it had.
  void Reload();

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override;
  // gRPC asks before each handshake.
  static grpc_ssl_certificate_config_reload_status Fetch(
      void* self, grpc_ssl_server_certificate_config** config);

  std::string certificate_path_;
  std::string key_path_;
  Mutex mutex_;
  std::string certificate_ ABSL_GUARDED_BY(mutex_);
  std::string key_ ABSL_GUARDED_BY(mutex_);
  bool fetched_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace barkprint::inline rpc
