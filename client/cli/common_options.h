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
  std::string manifest;
  std::string encoding;
  Details details;
  bool dry_run = false;
  bool describe = false;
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

struct MonitorOptions {
  std::string source;
  std::string station;
  std::string stations_path;
  std::string encoding;
  std::string start_time;
  std::string time_zone;
  SearchFlags search;
  std::string record;
  int keep_days = 30;
  double stall_seconds = 10;
  std::string stream_ca_path;
  bool no_describe = false;
};

// A part of the play log. What is empty sets no bound.
struct LogSpan {
  std::string station;
  std::string from;
  std::string to;
  std::string time_zone;
};

struct ReportOptions {
  LogSpan span;
  std::string by;
  std::string type;
  std::string kind;
  std::string track;
};

struct LookBackOptions {
  LogSpan span;
  SearchFlags search;
};

struct AircheckOptions {
  std::string segment_id;
  std::string record;
  std::string output;
  double margin_seconds = 0;
};

}  // namespace barkprint
