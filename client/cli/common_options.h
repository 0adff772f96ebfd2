#pragma once

#include <string>

// The options that every command takes.

namespace barkprint::inline cli {

enum class Format { kTable, kJson, kCsv, kXlsx };

struct ServerOptions {
  std::string address = "127.0.0.1:50051";
  std::string token;
  bool tls = false;
  std::string tls_ca_path;
  bool insecure = false;
};

struct CommonOptions {
  ServerOptions server;
  Format format = Format::kTable;
};

}  // namespace barkprint::inline cli
