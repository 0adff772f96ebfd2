#include "server/rpc/tls_credentials.h"

#include <fmt/core.h>
#include <grpc/grpc.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include <utility>

#include "core/base/error.h"
#include "core/base/text_file.h"

namespace barkprint::inline rpc {
namespace {

template <typename Type>
auto ReadPem(const std::string& pem, Type* (*read)(BIO*, Type**, pem_password_cb*, void*),
             void (*destroy)(Type*)) {
  const std::unique_ptr<BIO, int (*)(BIO*)> input(
      BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
  // OpenSSL's default would ask for a passphrase on the terminal.
  const auto no_passphrase = [](char*, int, int, void*) { return -1; };
  return std::unique_ptr<Type, void (*)(Type*)>(read(input.get(), nullptr, no_passphrase, nullptr),
                                                destroy);
}

}  // namespace

TlsCredentials::TlsCredentials(std::string certificate_path, std::string key_path)
    : certificate_path_(std::move(certificate_path)), key_path_(std::move(key_path)) {
  Reload();
}

void TlsCredentials::Reload() {
  std::string certificate = ReadFile(certificate_path_);
  std::string key = ReadFile(key_path_);
  const auto x509 = ReadPem(certificate, PEM_read_bio_X509, X509_free);
  const auto secret = ReadPem(key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  const bool paired = x509 && secret && X509_check_private_key(x509.get(), secret.get()) == 1;
  ERR_clear_error();
  if (!x509) throw InvalidInput(certificate_path_ + " holds no PEM certificate");
  if (!secret) throw InvalidInput(key_path_ + " holds no PEM key without a passphrase");
  if (!paired)
    throw InvalidInput(fmt::format("{} is not the key of {}", key_path_, certificate_path_));
  const Lock lock(mutex_);
  certificate_ = std::move(certificate);
  key_ = std::move(key);
  fetched_ = false;
}

grpc_ssl_certificate_config_reload_status TlsCredentials::Fetch(
    void* self, grpc_ssl_server_certificate_config** config) {
  auto& credentials = *static_cast<TlsCredentials*>(self);
  const Lock lock(credentials.mutex_);
  if (std::exchange(credentials.fetched_, true))
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
  const grpc_ssl_pem_key_cert_pair pair{credentials.key_.c_str(), credentials.certificate_.c_str()};
  // gRPC asserts that there are roots, though it asks no caller for a certificate.
  *config = grpc_ssl_server_certificate_config_create(pair.cert_chain, &pair, 1);
  return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
}

int TlsCredentials::AddPortToServer(const std::string& address, grpc_server* server) {
  grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
      grpc_ssl_server_credentials_create_options_using_config_fetcher(
          GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE, Fetch, this));
  const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
  grpc_server_credentials_release(credentials);
  return port;
}

}  // namespace barkprint::inline rpc
