#pragma once

#include <string>
#include <vector>

#include "client/options.h"

// Each returns whether every input was handled, and throws Error if it cannot start.

namespace barkprint {

struct ConsoleOptions {
  std::string listen = "127.0.0.1:8080";
  std::string tls_certificate_path;
  std::string tls_key_path;
  std::vector<std::string> allowed_hosts;
  std::string record;
};

struct ExplainOptions {
  std::string path;
  std::string play_id;
  std::string output;
  std::string time_zone;
  SearchFlags search;
};

bool RunConsole(const CommonOptions& common, const ConsoleOptions& options);
bool RunExplain(const CommonOptions& common, const ExplainOptions& options);

}  // namespace barkprint
