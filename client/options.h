#pragma once

#include <map>
#include <string>
#include <vector>

// What the command line says.

namespace barkprint {

enum class Format { kTable, kJson, kCsv };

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

// A track's details by name: id, type, title and so on. Any other name is a field of its own.
using Details = std::map<std::string, std::string>;

struct IngestOptions {
  std::vector<std::string> paths;
  Details details;
  bool dry_run = false;
};

struct SearchFlags {
  std::string effort = "auto";
  bool wide = false;
  bool strict = false;
};

struct IdentifyOptions {
  std::vector<std::string> paths;
  SearchFlags search;
  std::string send = "fingerprint";
};

struct FingerprintFileOptions {
  std::vector<std::string> paths;
  std::string output;
  bool wide = false;
};

struct TrackOptions {
  std::vector<std::string> ids;
  std::string query;
  Details details;
};

}  // namespace barkprint
